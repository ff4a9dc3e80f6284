package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.SinkQueueWithCancel;
import io.quadrat.testing.Waits;
import java.lang.ref.WeakReference;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class SourcesTest {
  private static final ActorTestKit KIT = ActorTestKit.create();

  @AfterAll
  static void stop() {
    KIT.shutdownTestKit();
  }

  @Test
  void theItemsOfAllListsComeInOrderPastEmptyOnes() {
    Iterator<List<Integer>> lists =
        List.<List<Integer>>of(List.of(1, 2), List.of(), List.of(3)).iterator();
    assertThat(
            Sources.pullingLists(
                    () ->
                        completedFuture(
                            lists.hasNext() ? Optional.of(lists.next()) : Optional.empty()))
                .runWith(Sink.seq(), KIT.system())
                .toCompletableFuture()
                .join())
        .containsExactly(1, 2, 3);
  }

  @Test
  void aQuietStreamHoldsNothingThatItHasPassedOn() {
    List<WeakReference<Object>> made = new CopyOnWriteArrayList<>();
    CompletableFuture<Optional<List<Object>>> never = new CompletableFuture<>();
    SinkQueueWithCancel<Integer> reader =
        Sources.pullingLists(
                () -> made.isEmpty() ? completedFuture(Optional.of(page(made))) : never)
            .map(Object::hashCode)
            .runWith(Sink.queue(), KIT.system());
    assertThat(reader.pull().toCompletableFuture().join()).isPresent();
    Waits.await(
        "the page has been collected",
        () -> {
          System.gc();
          return made.get(0).refersTo(null);
        });
    reader.cancel();
  }

  private static List<Object> page(List<WeakReference<Object>> made) {
    Object item = new Object();
    made.add(new WeakReference<>(item));
    return List.of(item);
  }
}
