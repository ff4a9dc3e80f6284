package io.quadrat.grid.store;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import io.quadrat.grid.codec.FeedCodec;
import io.quadrat.grid.codec.Input;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.visit.ZoneEvent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The stored events of all feeds, as their readers see them. Any node reads them straight from the
 * database. Thread-safe.
 */
public final class FeedLog {
  /** About what one read fetches. */
  public static final int PAGE_BYTES = 256 << 10;

  private final Database database;
  private final Writer writer;
  private final Function<Long, Executor> threads;
  private final Set<Follower> followers = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean lookDue = new AtomicBoolean();
  private volatile List<Lag> lags = List.of();

  /** Some events, and the cursor after the last of them. */
  public record Chunk(FeedCursor end, byte[] content) {
    public List<ZoneEvent> events(long feed) {
      List<ZoneEvent> events = new ArrayList<>();
      for (Input in = content.length == 0 ? new Input(content) : Pages.open(content);
          in.hasMore(); ) {
        events.add(FeedCodec.readEvent(in, feed));
      }
      return events;
    }
  }

  /**
   * The chunks from a cursor on. The first may have events before it.
   *
   * @param total how many events the feed had stored as it was read
   * @param ended empty, or why it will store no more
   */
  public record Page(FeedCursor start, List<Chunk> chunks, long total, String ended) {}

  /** Where a feed's events end, and how many are kept in how many bytes. */
  public record State(FeedCursor end, long kept, long bytes, String ended) {}

  /** How many events a named reader has yet to get through, and the age of the first. */
  public record Lag(String world, String feed, String reader, long events, double seconds) {}

  /** A feed's id, and the stored cursor of one of its readers if that has any. */
  public record Opened(long feed, @Nullable FeedCursor cursor) {}

  private record Follower(long feed, long events, CompletableFuture<Ack> news) {}

  /** Each feed has its own lane of the threads, so that feeds take turns. */
  FeedLog(Database database, Writer writer, Function<Long, Executor> threads) {
    this.database = database;
    this.writer = writer;
    this.threads = threads;
  }

  public static Refusal missing(String world, String name) {
    return Refusal.notFound("the world \"" + world + "\" has no feed \"" + name + "\"");
  }

  public CompletableFuture<Opened> open(String world, String name, String reader) {
    return ask(
        0,
        sql -> {
          long feed = new FeedReads(sql).find(world, name);
          return new Opened(feed, new FeedReads(sql).cursorOf(feed, reader));
        });
  }

  /**
   * With null it starts at the oldest event. A cursor that cannot be gone on from is OUT_OF_RANGE.
   */
  public CompletableFuture<Page> read(long feed, @Nullable FeedCursor after) {
    return ask(feed, sql -> new FeedReads(sql).read(feed, after, PAGE_BYTES));
  }

  /**
   * Completes once a feed has other than so many events, or will get no more. Cancel it if it is no
   * longer wanted.
   */
  public CompletableFuture<Ack> awaitNews(long feed, long events) {
    Follower follower = new Follower(feed, events, new CompletableFuture<>());
    followers.add(follower);
    Futures.always(follower.news, () -> followers.remove(follower));
    return follower.news;
  }

  /** Wakes those who wait for news, with one question for all of them. Call often. */
  public void lookForNews() {
    if (followers.isEmpty() || lookDue.getAndSet(true)) {
      return;
    }
    threads
        .apply(0L)
        .execute(
            () -> {
              lookDue.set(false);
              List<Follower> waiting = List.copyOf(followers);
              Map<Long, Long> awaited = new HashMap<>();
              waiting.forEach(follower -> awaited.merge(follower.feed, follower.events, Math::min));
              try {
                Set<Long> news = database.transaction(sql -> new FeedReads(sql).news(awaited));
                waiting.stream()
                    .filter(follower -> news.contains(follower.feed))
                    .forEach(follower -> follower.news.complete(Ack.DONE));
              } catch (Refusal failed) {
                waiting.forEach(follower -> follower.news.completeExceptionally(failed));
              }
            });
  }

  /** Of a world's feeds, by id. */
  public CompletableFuture<Map<Long, State>> states(String world) {
    return ask(0, sql -> new FeedReads(sql).states(world));
  }

  public CompletableFuture<List<Lag>> lags(String world) {
    return ask(0, sql -> new FeedReads(sql).lags(world));
  }

  /** Of all worlds, as {@link #measureLags} last found them. */
  public List<Lag> lags() {
    return lags;
  }

  public CompletableFuture<Ack> measureLags() {
    return lags("")
        .thenApply(
            found -> {
              lags = found;
              return Ack.DONE;
            });
  }

  /** With null, a reader that is new starts at the oldest event. */
  public CompletableFuture<Ack> storeCursor(
      String world, String name, String reader, @Nullable FeedCursor cursor, int mostReaders) {
    return writer.run(
        sql -> {
          FeedReads reads = new FeedReads(sql);
          reads.store(reads.find(world, name), reader, cursor, mostReaders);
          return Ack.DONE;
        });
  }

  /** Gives false if there is no such reader. */
  public CompletableFuture<Boolean> deleteReader(String world, String name, String reader) {
    return writer.run(
        sql -> new FeedReads(sql).deleteReader(new FeedReads(sql).find(world, name), reader));
  }

  /** Drops, step by step, what is too old, past so many bytes in its feed, or of a deleted feed. */
  public CompletableFuture<Ack> trim(long mostBytes) {
    return ask(0, sql -> new FeedTable(sql).overdue(mostBytes))
        .thenCompose(
            feeds -> {
              CompletableFuture<Ack> done = completedFuture(Ack.DONE);
              for (long feed : feeds) {
                done = done.thenCompose(earlier -> trim(feed, mostBytes));
              }
              return done;
            });
  }

  private CompletableFuture<Ack> trim(long feed, long mostBytes) {
    return writer
        .runToFree(sql -> new FeedTable(sql).trim(feed, mostBytes, Writer.STEP_BYTES / 4))
        .thenCompose(
            more -> {
              writer.freed(more ? Writer.STEP_BYTES / 4 : 0);
              return more ? trim(feed, mostBytes) : completedFuture(Ack.DONE);
            });
  }

  private <T> CompletableFuture<T> ask(long feed, Database.Work<T> work) {
    return supplyAsync(() -> database.transaction(work), threads.apply(feed));
  }
}
