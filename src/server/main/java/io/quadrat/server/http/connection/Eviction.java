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
        .or(() -> ofGreedyTenant(others))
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
   * A tenant with most of the connections loses even a busy one. Clients without a prefix cannot be
   * told apart.
   */
  private static Optional<Connection> ofGreedyTenant(List<Connection> open) {
    return open.stream().collect(groupingBy(Connection::tenant)).entrySet().stream()
        .filter(tenant -> !tenant.getKey().isEmpty() && 2 * tenant.getValue().size() > open.size())
        .findAny()
        .flatMap(
            tenant ->
                longestIdle(tenant.getValue())
                    .or(() -> tenant.getValue().stream().max(comparingLong(Connection::usedAt))));
  }

  private static Optional<Connection> longestIdle(List<Connection> open) {
    return open.stream().filter(Connection::isIdle).min(comparingLong(Connection::usedAt));
  }
}
