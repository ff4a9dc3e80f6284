package io.quadrat.server.security;

import io.grpc.Status;

/** What a token allows, in the worlds whose names begin with a prefix. */
public record Grant(Level level, String prefix) {
  public static final Grant ALL = new Grant(Level.WRITE, "");

  /** No world has such a name. */
  public static final Grant NONE = new Grant(Level.READ, "/");

  /** Each includes those before it. */
  public enum Level {
    READ,
    /** Changes colliders. */
    EDIT,
    /** Also creates, changes and deletes worlds. */
    WRITE
  }

  public boolean covers(String world) {
    return world.startsWith(prefix);
  }

  /** Throws PERMISSION_DENIED unless the access is allowed. */
  public void check(String world, Level needed) {
    if (!covers(world) || level.compareTo(needed) < 0) {
      String act =
          needed == Level.READ
              ? "read"
              : covers(world) && level == Level.EDIT ? "create, change or delete" : "write";
      throw Status.PERMISSION_DENIED
          .withDescription("the token may not " + act + " the world \"" + world + "\"")
          .asRuntimeException();
    }
  }
}
