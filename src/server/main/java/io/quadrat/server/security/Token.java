package io.quadrat.server.security;

import com.google.common.hash.HashCode;

/** A token that a node accepts. Only its digest is kept. */
public record Token(HashCode digest, Grant grant) {
  /** For a call that needs none. */
  public static final Token ABSENT = new Token(HashCode.fromInt(0), Grant.NONE);

  /** For a node that asks for none. */
  static final Token NEEDLESS = new Token(HashCode.fromInt(0), Grant.ALL);
}
