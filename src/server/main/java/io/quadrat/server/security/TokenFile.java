package io.quadrat.server.security;

import io.quadrat.grid.core.Refusal;
import java.nio.file.Path;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The file of a node's tokens, which may change while the node runs. For one thread at a time. */
public final class TokenFile {
  /** How often {@link #reload} should be called. */
  public static final Duration POLL = Duration.ofMillis(500);

  private static final Logger LOG = LoggerFactory.getLogger(TokenFile.class);

  private final Path file;
  private String taken;
  private String seen;
  private Tokens tokens;
  private volatile String problem = "";

  /** Reads it, or throws a {@link Refusal}. */
  public TokenFile(Path file) {
    this.file = file;
    taken = Pem.text(file, "tokens");
    seen = taken;
    tokens = Tokens.parse(taken, file);
  }

  public Tokens tokens() {
    return tokens;
  }

  /** False while the tokens in force are those from before a change that cannot be read. */
  public boolean isValid() {
    return problem.isEmpty();
  }

  /**
   * Says whether the tokens have changed. A text counts only once it has been seen twice, as a line
   * that is half written may lack its prefix.
   */
  public boolean reload() {
    try {
      String before = seen;
      seen = Pem.text(file, "tokens");
      if (!seen.equals(before) || (seen.equals(taken) && isValid())) {
        return false;
      }
      tokens = Tokens.parse(seen, file);
      taken = seen;
      problem = "";
      LOG.info("Read {} tokens from {}", tokens.all().size(), file);
      return true;
    } catch (Refusal broken) {
      if (!problem.equals(broken.getMessage())) {
        LOG.warn("The old tokens stay in force: {}", broken.getMessage());
      }
      problem = String.valueOf(broken.getMessage());
      return false;
    }
  }
}
