package io.quadrat.server.http.connection;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Which connection goes when a node has no room for a new one. */
public final class Eviction {
  private Eviction() {}

  /** The new one itself, if no other has less claim. */
  public static Connection choose(Collection<Connection> open, Connection newcomer) {
    List<Connection> others = open.stream().filter(each -> !each.equals(newcomer)).toList();
    return strangerOrLarge(others)
        .or(() -> ofGreedy(others, Connection::tenant, ""))
        .or(() -> longestIdle(others))
        // Last, as a host may be a proxy for many clients.
        .or(() -> ofGreedy(others, Connection::host, newcomer.host()))
        .orElse(newcomer);
  }

  /** Nothing else frees what needs no token. */
  private static Optional<Connection> strangerOrLarge(List<Connection> open) {
    return open.stream()
        .filter(each -> !each.isTrusted() || each.isLarge())
        .max(
            comparing((Connection each) -> !each.isTrusted())
                .thenComparingLong(each -> each.account().lasting()));
  }

  /**
   * An owner with most of the connections loses even a busy one, unless it is the one that is
   * spared.
   */
  private static Optional<Connection> ofGreedy(
      List<Connection> open, Function<Connection, String> owner, String spared) {
    return open.stream()
        .filter(each -> !owner.apply(each).equals(spared))
        .collect(groupingBy(owner))
        .values()
        .stream()
        .filter(own -> 2 * own.size() > open.size())
        .findAny()
        .flatMap(
            own -> longestIdle(own).or(() -> own.stream().max(comparingLong(Connection::usedAt))));
  }

  private static Optional<Connection> longestIdle(List<Connection> open) {
    return open.stream().filter(Connection::isIdle).min(comparingLong(Connection::usedAt));
  }
}
