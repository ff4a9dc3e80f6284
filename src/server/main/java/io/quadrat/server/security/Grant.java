package io.quadrat.server.security;

import io.grpc.Status;

/** What a token allows: reading, or also writing, the worlds whose names begin with a prefix. */
public record Grant(boolean write, String prefix) {
  public static final Grant ALL = new Grant(true, "");

  public boolean covers(String world) {
    return world.startsWith(prefix);
  }

  /** Throws PERMISSION_DENIED unless the access is allowed. */
  public void check(String world, boolean writing) {
    if (!covers(world) || (writing && !write)) {
      throw Status.PERMISSION_DENIED
          .withDescription(
              "the token may not " + (writing ? "write" : "read") + " the world \"" + world + "\"")
          .asRuntimeException();
    }
  }
}
