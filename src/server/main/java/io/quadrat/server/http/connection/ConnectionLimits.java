package io.quadrat.server.http.connection;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import io.quadrat.grid.core.Refusal;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/**
 * What one connection may do.
 *
 * @param age the greatest age, or zero for none
 * @param resets how many unanswered streams it may reset in ten seconds
 */
public record ConnectionLimits(Duration age, int resets) {
  /** Reads the section "quadrat" of the settings, or throws a {@link Refusal}. */
  public static ConnectionLimits from(Config own) {
    int resets = own.getInt("limits.resets");
    if (resets <= 0) {
      throw Refusal.invalid("limits.resets must be above 0");
    }
    return new ConnectionLimits(age(own), resets);
  }

  /** A little less than the age, so that clients that came together do not return together. */
  public Duration nextLifetime() {
    return age.multipliedBy(ThreadLocalRandom.current().nextInt(900, 1001)).dividedBy(1000);
  }

  private static Duration age(Config own) {
    String text = own.getString("connection-age");
    if (Set.of("", "off", "0", "0s").contains(text)) {
      return Duration.ZERO;
    }
    String problem = "--connection-age takes off, or a duration from 1s such as 5m, not " + text;
    try {
      Duration age = own.getDuration("connection-age");
      if (age.toSeconds() < 1) {
        throw Refusal.invalid(problem);
      }
      return age;
    } catch (ConfigException.BadValue e) {
      throw Refusal.invalid(problem);
    }
  }
}
