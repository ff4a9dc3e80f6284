package io.quadrat.faults;

import io.quadrat.client.FirstAddress;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.Watcher;
import io.quadrat.testing.Followed;
import io.quadrat.testing.Oracle;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WatchRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A watch and a game loop through each of the first three nodes, which must come through the faults
 * with the truth.
 */
final class Streams implements AutoCloseable {
  private static final Shape REGION = Shapes.circle(5, 5, 40);

  private final List<Quadrat> clients = new ArrayList<>();
  private final List<Followed> known = new ArrayList<>();
  private final List<CompletableFuture<Void>> threads = new ArrayList<>();
  private final String world;

  Streams(Rig rig, String world) {
    this.world = world;
    for (int first = 0; first < 3; first++) {
      Quadrat client =
          FirstAddress.connect(
              Quadrat.options().retryFor(Duration.ofMinutes(2)),
              IntStream.range(first, first + Rig.MOST)
                  .mapToObj(node -> rig.address(node % Rig.MOST))
                  .toArray(String[]::new));
      Followed followed = new Followed();
      Watcher watcher = client.world(world).watch(WatchRequest.newBuilder().setRegion(REGION));
      Stepper stepper = client.world(world).stepper();
      clients.add(client);
      known.add(followed);
      repeat(() -> followed.apply(watcher.next()));
      repeat(
          () -> {
            followed.apply(
                stepper.step(
                    StepRequest.newBuilder().setContacts(ContactOptions.getDefaultInstance())));
            LockSupport.parkNanos(300_000_000);
          });
    }
  }

  private void repeat(Runnable step) {
    threads.add(
        CompletableFuture.runAsync(
            () -> {
              while (true) {
                step.run();
              }
            },
            task -> new Thread(task).start()));
  }

  /** Holds the writes back meanwhile. */
  void check(Workload load) {
    load.writing.lock();
    try {
      check();
    } finally {
      load.writing.unlock();
    }
  }

  private void check() {
    List<Collider> all = clients.get(0).world(world).scan(Selection.getDefaultInstance()).toList();
    Set<Collider> inside =
        all.stream()
            .filter(each -> Oracle.Body.of(each.getShape()).touches(Oracle.Body.of(REGION)))
            .collect(Collectors.toSet());
    Set<List<Long>> contacts = Followed.contactsOf(all);
    Waits.await(
        "the watches and steps have the truth",
        () -> {
          threads.forEach(thread -> thread.getNow(null));
          return known.stream()
              .allMatch(
                  followed ->
                      inside.equals(Set.copyOf(followed.inside.values()))
                          && contacts.equals(followed.contacts));
        });
    System.out.printf(
        "fault run: watches hold %d colliders and steps %d contacts, as brute force does%n",
        inside.size(), contacts.size());
  }

  @Override
  public void close() {
    clients.forEach(Quadrat::close);
  }
}
