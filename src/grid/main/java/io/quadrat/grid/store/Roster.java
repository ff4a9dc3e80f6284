package io.quadrat.grid.store;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.quadrat.grid.core.Refusal;
import io.quadrat.work.Deadline;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's place among those that use a PostgreSQL database, which belongs to one cluster at a
 * time. Each member renews a row through a session of its own. The operating system closes that
 * session as the process dies, which tells the others sooner than silence can. Thread-safe.
 */
public final class Roster implements AutoCloseable {
  /** After this long, a cluster that has stopped renewing its rows loses the database. */
  public static final Duration LAPSE = Sightings.FIND_SERVER;

  private static final Logger LOG = LoggerFactory.getLogger(Roster.class);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration RENEW = Duration.ofSeconds(1);
  private static final Duration RECENT = Duration.ofSeconds(1);
  private static final Duration STUCK = Duration.ofSeconds(4);

  /** Time for the worlds to put back what a database has lost in an outage. */
  private static final Duration RESTORING = Duration.ofSeconds(10);

  private final Database database;
  private final Sightings sightings = new Sightings();
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("roster").setDaemon(true).build());
  private @Nullable Connection connection;
  private int session;
  private Deadline renewal = Deadline.after(Duration.ZERO);
  private volatile Deadline restoring = renewal;
  private volatile Deadline answering = Deadline.after(RECENT);
  private volatile @Nullable Self self;
  private volatile Standing standing = Standing.OUTSIDE;
  private volatile Confirmation confirmation =
      new Confirmation(System.nanoTime(), System.nanoTime());
  private volatile boolean failing;

  /**
   * Set while this member's row is lost and others hold the database: until when they may turn out
   * to be dead.
   */
  private volatile @Nullable Deadline unlisted;

  /** Where this node stands. */
  public enum Standing {
    OUTSIDE,
    MEMBER,
    /** The others have gone on without it, or another cluster has taken the database. */
    EXPELLED,
    /** It has joined nodes that do not use this database. */
    MISPLACED
  }

  /**
   * This node.
   *
   * @param cluster the uids of the members of its cluster, or none before it has joined one
   * @param onReturn runs when the database answers again, perhaps with its last commits lost
   */
  public record Self(long uid, String address, Supplier<Set<Long>> cluster, Runnable onReturn) {}

  /**
   * By {@link System#nanoTime}: the node's present session was open from the first time to the
   * second, and the node was a member.
   */
  public record Confirmation(long from, long to) {}

  private interface Work {
    boolean run(NodeTable table) throws SQLException;
  }

  /** Begins to watch the rows, and writes none. */
  Roster(Database database) {
    this.database = database;
    thread.execute(this::pollAndRepeat);
  }

  /** From now on, the node gets a row as soon as it is in the cluster that has the database. */
  public void introduce(Self self) {
    this.self = self;
  }

  public Standing standing() {
    return standing;
  }

  public Confirmation confirmation() {
    return confirmation;
  }

  /** Whether the database has lately answered. */
  public boolean isUp() {
    return !failing && !answering.hasPassed();
  }

  /** The cluster addresses of the other nodes that use the database, or have only just stopped. */
  public List<String> users() {
    Self known = self;
    return sightings.live().stream()
        .filter(row -> known == null || row.uid() != known.uid)
        .map(NodeTable.Row::address)
        .distinct()
        .toList();
  }

  public boolean isExpelled(long uid) {
    return sightings.isExpelled(uid);
  }

  /** Whether a node's session ended at least so long ago, while this node's stayed open. */
  public boolean hasDisconnected(long uid, Duration ago) {
    return sightings.hasDisconnected(uid, ago);
  }

  /** Whether a node has missed several renewals of its row. */
  public boolean isOverdue(long uid) {
    return sightings.isOverdue(uid);
  }

  public boolean hasLapsed(long uid) {
    return sightings.hasLapsed(uid);
  }

  /** Takes the database for a new cluster. Gives false while another may have it. */
  public CompletableFuture<Boolean> found() {
    return supplyAsync(() -> attempt(table -> found(table, requireNonNull(self))), thread);
  }

  /** Gives false if it is too late, or this node is no member. So two never expel each other. */
  public CompletableFuture<Boolean> expel(long uid, String address, Deadline deadline) {
    long own = requireNonNull(self).uid;
    Work expel =
        table -> {
          if (table.lockMembers().stream().noneMatch(row -> row.uid() == own)
              || deadline.hasPassed()) {
            return false;
          }
          // A node of 1.1 that waits for the lock may not see this, and must not expel back.
          table.touch(own);
          table.expel(uid, address);
          return true;
        };
    return supplyAsync(() -> attempt(table -> committing(table, expel)), thread);
  }

  /** Whether a row that is missing may have been lost in an outage, and be about to come back. */
  public boolean mayBeRestoring() {
    return !isUp() || !restoring.hasPassed();
  }

  /** Throws if this node has been expelled, and does not know it yet. */
  void requireNotExpelled(Sql sql) throws SQLException {
    Self known = self;
    if (known != null && (unlisted != null || new NodeTable(sql).isExpelled(known.uid))) {
      throw Refusal.again();
    }
  }

  /** Gives the row up, so that the next cluster need not wait. */
  @Override
  public void close() {
    thread.execute(
        () -> {
          Self known = self;
          if (known != null && connection != null && standing == Standing.MEMBER) {
            attempt(
                table -> {
                  table.remove(known.uid);
                  return true;
                });
          }
          disconnect();
          thread.shutdownNow();
        });
    if (!Uninterruptibles.awaitTerminationUninterruptibly(thread, Duration.ofSeconds(3))) {
      LOG.debug("The row of this node is left to lapse");
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A poll throws nothing.
  private void pollAndRepeat() {
    attempt(this::poll);
    thread.schedule(this::pollAndRepeat, POLL.toMillis(), TimeUnit.MILLISECONDS);
  }

  private boolean poll(NodeTable table) throws SQLException {
    long asked = System.nanoTime();
    Self known = self;
    int present = table.session();
    if (present != session) {
      begin(present, asked);
      if (known != null) {
        table.showConnected(known.uid);
      }
    }
    if (known != null && standing == Standing.MEMBER && renewal.hasPassed()) {
      table.renew(known.uid);
      table.endStuckSessions(STUCK);
      renewal = Deadline.after(RENEW);
    }
    List<NodeTable.Row> rows = table.rows(known == null ? 0 : known.uid);
    sightings.note(rows, System.nanoTime());
    answering = Deadline.after(RECENT);
    if (known != null && (standing == Standing.OUTSIDE || standing == Standing.MEMBER)) {
      judge(table, known, rows, asked);
    }
    if (failing) {
      LOG.info("The database answers again");
      restoring = Deadline.after(RESTORING);
      database.dropIdleConnections();
      failing = false;
      Optional.ofNullable(known).ifPresent(node -> node.onReturn.run());
    }
    return true;
  }

  private void begin(int present, long now) {
    session = present;
    sightings.forget();
    renewal = Deadline.after(Duration.ZERO);

    confirmation = new Confirmation(now, confirmation.to);
  }

  private void judge(NodeTable table, Self known, List<NodeTable.Row> rows, long asked)
      throws SQLException {
    NodeTable.Row own = rows.stream().filter(row -> row.uid() == known.uid).findAny().orElse(null);
    Set<Long> cluster = own == null ? known.cluster.get() : Set.of();
    if (own != null) {
      unlisted = null;
      standing = own.expelled() ? Standing.EXPELLED : Standing.MEMBER;
      if (own.session() == session && !own.expelled()) {
        confirmation = new Confirmation(confirmation.from, asked);
      }
    } else if (!cluster.isEmpty() && !committing(table, same -> admit(same, known, cluster))) {
      if (standing == Standing.OUTSIDE) {
        standing = Standing.MISPLACED;
      } else {
        // The database has lost the rows of this cluster, and may have got older ones back.
        Deadline patience =
            Objects.requireNonNullElseGet(unlisted, () -> Deadline.after(LAPSE.multipliedBy(2)));
        unlisted = found(table, known) ? null : patience;
        standing = unlisted != null && patience.hasPassed() ? Standing.EXPELLED : standing;
      }
    }
  }

  private static boolean admit(NodeTable table, Self known, Set<Long> cluster) throws SQLException {
    boolean owns = table.lockMembers().stream().anyMatch(row -> cluster.contains(row.uid()));
    if (owns) {
      table.add(known.uid, known.address);
    }
    return owns;
  }

  private boolean found(NodeTable table, Self known) throws SQLException {
    return committing(table, same -> takeOver(same, known))
        && committing(table, same -> keepUnlessRivalled(same, known));
  }

  private boolean takeOver(NodeTable table, Self known) throws SQLException {
    List<NodeTable.Row> others =
        table.lockMembers().stream().filter(row -> row.uid() != known.uid).toList();
    if (!others.stream().allMatch(sightings::isAbandoned)) {
      return false;
    }
    for (NodeTable.Row row : others) {
      table.expel(row.uid(), row.address());
    }
    table.add(known.uid, known.address);
    return true;
  }

  /**
   * A node of 1.1 uses the database's default isolation. Under a stricter one it misses a row that
   * was added while it waited for the lock, and founds a cluster too.
   */
  private static boolean keepUnlessRivalled(NodeTable table, Self known) throws SQLException {
    Set<Long> cluster = known.cluster.get();
    boolean alone =
        table.lockMembers().stream()
            .allMatch(row -> row.uid() == known.uid || cluster.contains(row.uid()));
    if (!alone) {
      table.remove(known.uid);
    }
    return alone;
  }

  private static boolean committing(NodeTable table, Work work) throws SQLException {
    Connection open = table.sql().connection();
    open.setAutoCommit(false);
    boolean result = work.run(table);
    open.commit();
    open.setAutoCommit(true);
    return result;
  }

  /** Gives false if the database fails. */
  private boolean attempt(Work work) {
    try {
      connection = connection == null ? database.connectApart() : connection;
      return work.run(new NodeTable(new Sql(connection)));
    } catch (SQLException e) {
      if (!failing) {
        LOG.warn("The database does not answer: {}", Database.causeOf(e));
      }
      failing = true;
      disconnect();
      return false;
    }
  }

  private void disconnect() {
    sightings.forget();
    session = 0;
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (SQLException e) {
      LOG.debug("The session was broken already", e);
    }
    connection = null;
  }
}
