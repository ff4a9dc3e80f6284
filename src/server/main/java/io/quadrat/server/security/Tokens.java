package io.quadrat.server.security;

import com.google.common.base.Enums;
import com.google.common.hash.HashCode;
import io.grpc.Status;
import io.quadrat.grid.budget.Tenant;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.collider.Ids;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The tokens that a node accepts, and the tenants that their prefixes make. No message quotes a
 * token.
 */
public record Tokens(List<Token> all, List<Tenant> tenants) {
  public static final Tokens NONE = new Tokens(List.of(), List.of());
  private static final int SHORTEST = 16;
  private static final String SCHEME = "Bearer ";
  private static final Pattern MEMORY = Pattern.compile("memory=(\\d{1,12})(|B|[kKMGT]i?B)");
  private static final Pattern WORLDS = Pattern.compile("worlds=(\\d{1,12})");

  /**
   * Reads lines of {@code TOKEN read|edit|write [PREFIX [memory=SIZE] [worlds=COUNT]]}. Empty lines
   * and those from # on are skipped.
   */
  static Tokens parse(String text, Path file) {
    List<Token> all = new ArrayList<>();
    Map<String, Tenant> tenants = new TreeMap<>();
    List<String> lines = text.lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
        continue;
      }
      List<String> words = List.of(lines.get(i).split("\\s+", -1));
      String where = file + " line " + (i + 1);
      all.add(token(words, where));
      if (words.size() > 2 && words.get(2).matches("(memory|worlds)=.*")) {
        throw Refusal.invalid(where + " has a cap where its prefix belongs");
      }
      if (words.size() > 2) {
        tenants.merge(words.get(2), tenant(words, where), Tokens::stricter);
      }
    }
    if (all.isEmpty()) {
      throw Refusal.invalid(file + " holds no token");
    }
    return new Tokens(all, List.copyOf(tenants.values()));
  }

  public boolean isEmpty() {
    return all.isEmpty();
  }

  /** Takes the value of an authorization header, and the same time whichever token it matches. */
  public Token authenticate(String header) {
    if (all.isEmpty()) {
      return Token.NEEDLESS;
    }
    boolean bearer = header.regionMatches(true, 0, SCHEME, 0, SCHEME.length());
    Token token = find(digest(bearer ? header.substring(SCHEME.length()).strip() : ""));
    if (token == null) {
      throw Status.UNAUTHENTICATED
          .withDescription(
              header.isEmpty() ? "this node needs a bearer token" : "the bearer token is not valid")
          .asRuntimeException();
    }
    return token;
  }

  /** Why a call that began with a token may not go on, or null if it may. */
  public @Nullable Status objection(Token token) {
    if (token.equals(Token.ABSENT) || all.isEmpty()) {
      return null;
    }
    Token now = find(token.digest());
    if (now == null) {
      return Status.UNAUTHENTICATED.withDescription("the bearer token is no longer valid");
    }
    return now.equals(token)
        ? null
        : Status.UNAVAILABLE.withDescription("the token's access has changed; call again");
  }

  private @Nullable Token find(HashCode digest) {
    Token found = null;
    for (Token token : all) {
      found = token.digest().equals(digest) ? token : found;
    }
    return found;
  }

  private static HashCode digest(String token) {
    return HashCode.fromBytes(Ids.sha256(token));
  }

  private static Token token(List<String> words, String where) {
    String access = words.size() < 2 ? "" : words.get(1).toUpperCase(Locale.ROOT);
    Grant.Level level = Enums.getIfPresent(Grant.Level.class, access).orNull();
    if (level == null || !words.get(0).matches("[!-~]{" + SHORTEST + ",}")) {
      throw Refusal.invalid(
          where
              + " must be TOKEN read|edit|write [PREFIX [CAPS]], with a token of at least "
              + SHORTEST
              + " ASCII characters");
    }
    return new Token(digest(words.get(0)), new Grant(level, words.size() > 2 ? words.get(2) : ""));
  }

  private static Tenant tenant(List<String> words, String where) {
    String prefix = words.get(2);
    Tenant tenant = new Tenant(prefix, Tenant.NO_CAP, Tenant.NO_CAP);
    for (String word : words.subList(3, words.size())) {
      Matcher memory = MEMORY.matcher(word);
      Matcher worlds = WORLDS.matcher(word);
      if (!(memory.matches() || worlds.matches())) {
        throw Refusal.invalid(
            where
                + " may go on after its prefix only with caps in whole numbers, such as memory=512MiB worlds=100");
      }
      tenant =
          stricter(
              tenant,
              new Tenant(
                  prefix,
                  memory.matches() ? bytes(memory.group(1), memory.group(2)) : Tenant.NO_CAP,
                  worlds.matches() ? Long.parseLong(worlds.group(1)) : Tenant.NO_CAP));
    }
    return tenant;
  }

  private static long bytes(String number, String unit) {
    int power = unit.length() < 2 ? 0 : 1 + "KMGT".indexOf(Character.toUpperCase(unit.charAt(0)));
    return (long) (Long.parseLong(number) * Math.pow(unit.contains("i") ? 1024 : 1000, power));
  }

  private static Tenant stricter(Tenant one, Tenant other) {
    return new Tenant(
        one.prefix(),
        Math.min(one.memoryBytes(), other.memoryBytes()),
        Math.min(one.worlds(), other.worlds()));
  }
}
