package io.quadrat.server.security;

import io.grpc.Status;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.collider.Ids;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The tokens that a node accepts. Only their digests are kept, and no message quotes one. */
public final class Tokens {
  public static final Tokens NONE = new Tokens(List.of());
  private static final int SHORTEST = 16;
  private static final String SCHEME = "Bearer ";

  private final List<Entry> entries;

  private record Entry(byte[] digest, Grant grant) {}

  private Tokens(List<Entry> entries) {
    this.entries = entries;
  }

  /**
   * Reads lines of {@code TOKEN read|write [PREFIX]}. Empty lines and those from # on are skipped.
   */
  public static Tokens read(Path file) {
    List<Entry> entries = new ArrayList<>();
    List<String> lines = Pem.text(file, "tokens").lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
        continue;
      }
      String[] words = lines.get(i).split("\\s+", -1);
      String access = words.length < 2 ? "" : words[1].toLowerCase(Locale.ROOT);
      if (words.length > 3
          || !List.of("read", "write").contains(access)
          || !words[0].matches("[!-~]{" + SHORTEST + ",}")) {
        throw Refusal.invalid(
            file
                + " line "
                + (i + 1)
                + " must be TOKEN read|write [PREFIX], with a token of at least "
                + SHORTEST
                + " ASCII characters");
      }
      entries.add(
          new Entry(
              Ids.sha256(words[0]),
              new Grant(access.equals("write"), words.length == 3 ? words[2] : "")));
    }
    if (entries.isEmpty()) {
      throw Refusal.invalid(file + " holds no token");
    }
    return new Tokens(entries);
  }

  public boolean isEmpty() {
    return entries.isEmpty();
  }

  /** Takes the value of an authorization header, and the same time whichever token it matches. */
  public Grant authenticate(String header) {
    if (entries.isEmpty()) {
      return Grant.ALL;
    }
    byte[] offered =
        Ids.sha256(
            header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
                ? header.substring(SCHEME.length()).strip()
                : "");
    Grant grant = null;
    for (Entry entry : entries) {
      grant = MessageDigest.isEqual(entry.digest, offered) ? entry.grant : grant;
    }
    if (grant == null) {
      throw Status.UNAUTHENTICATED
          .withDescription(
              header.isEmpty() ? "this node needs a bearer token" : "the bearer token is not valid")
          .asRuntimeException();
    }
    return grant;
  }
}
