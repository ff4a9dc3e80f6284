package io.quadrat.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The v1 signatures of Standard Webhooks. No message of it quotes a secret. */
final class WebhookSigner {
  private static final String PREFIX = "whsec_";
  private static final int SHORTEST_KEY = 24;

  private final List<HashFunction> keys;

  /** Takes one secret, or several with white space between them while one replaces another. */
  WebhookSigner(String source, String secrets) {
    keys =
        Stream.of(secrets.replace("\uFEFF", "").strip().split("\\s+"))
            .map(secret -> key(source, secret))
            .toList();
  }

  private static HashFunction key(String source, String secret) {
    String base64 = "(?:[A-Za-z0-9+/]{4})*+(?:[A-Za-z0-9+/]{2}(?:==)?|[A-Za-z0-9+/]{3}=?)?";
    byte[] key =
        secret.matches(PREFIX + base64)
            ? Base64.getDecoder().decode(secret.substring(PREFIX.length()))
            : new byte[0];
    if (key.length < SHORTEST_KEY) {
      throw new IllegalArgumentException(
          source
              + " must hold "
              + PREFIX
              + " and then at least "
              + SHORTEST_KEY
              + " bytes in base64, as from: echo whsec_$(openssl rand -base64 32)");
    }
    return Hashing.hmacSha256(key);
  }

  /** The value of the header webhook-signature. */
  String sign(String id, long timestamp, String body) {
    String content = id + "." + timestamp + "." + body;
    return keys.stream()
        .map(
            key ->
                "v1,"
                    + Base64.getEncoder().encodeToString(key.hashString(content, UTF_8).asBytes()))
        .collect(Collectors.joining(" "));
  }
}
