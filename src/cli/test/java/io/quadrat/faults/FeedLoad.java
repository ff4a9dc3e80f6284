package io.quadrat.faults;

import com.google.protobuf.ByteString;
import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Rides;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ReadFeedRequest;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** A fleet whose writes are sent until they are acknowledged, and a reader who is mostly away. */
final class FeedLoad implements AutoCloseable {
  private final Quadrat quadrat;
  private final WorldClient world;
  private final Rides rides = new Rides(5, 40, 15);
  private final CompletableFuture<Void> thread;
  private ByteString cursor = ByteString.EMPTY;
  private int batches;
  private volatile boolean stopped;

  FeedLoad(Rig rig) {
    quadrat = Quadrat.options().retryFor(Duration.ofMinutes(2)).connect(rig.addresses());
    world = quadrat.create(Nodes.square().setName("fleet").setDepth(2));
    world.createFeed(Rides.feed());
    thread = CompletableFuture.runAsync(this::run, task -> new Thread(task).start());
  }

  /** Throws what has stopped it. */
  void requireRunning() {
    thread.getNow(null);
  }

  private void run() {
    while (!stopped) {
      Changes.Builder changes = rides.next();
      world.write(changes);
      if (++batches % 5 == 0) {
        world.write(changes);
      }
      if (batches % 40 == 0) {
        catchUp();
      }
      LockSupport.parkNanos(50_000_000);
    }
    catchUp();
  }

  private void catchUp() {
    try (var feed = world.feed(ReadFeedRequest.newBuilder().setName("rides").setAfter(cursor))) {
      feed.forEach(rides::read);
      cursor = feed.cursor();
    }
    rides.check();
  }

  @Override
  public void close() {
    stopped = true;
    thread.join();
    quadrat.close();
    System.out.printf(
        "fault run: the feed has each of %d events once, from %d batches%n",
        rides.check(), batches);
  }
}
