package io.quadrat.server.http.connection;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;

import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** Which connection goes when a node has no room for a new one. */
public final class Eviction {
  private Eviction() {}

  /** The new one itself, if no other has less claim. */
  public static Connection choose(Collection<Connection> open, Connection newcomer) {
    List<Connection> others = open.stream().filter(each -> !each.equals(newcomer)).toList();
    return strangerOrLarge(others)
        .or(() -> ofGreedyClient(others, newcomer))
        .or(() -> longestIdle(others))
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
   * A client with most of the connections loses even a busy one. Behind a proxy, all without a
   * prefix are one client, which must not lose to itself.
   */
  private static Optional<Connection> ofGreedyClient(List<Connection> open, Connection newcomer) {
    return open.stream()
        .filter(each -> !each.client().equals(newcomer.client()))
        .collect(groupingBy(Connection::client))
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
