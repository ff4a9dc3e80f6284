package io.quadrat.client;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.grpc.Context;
import io.grpc.Status;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.StepManyRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.StepperRef;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Steppers that share a stream. */
class SharedStepsTest {
  @Test
  void manyWorldsStepInOneMessageAndTheStreamEndsWithItsLastStepper() throws IOException {
    try (StepProxy proxy = new StepProxy(Nodes.lone().address(), true);
        Quadrat quadrat = Quadrat.connect(proxy.address())) {
      String twice = world();
      List<Stepper> steppers = steppers(quadrat, twice, twice, world(), "missing");

      List<Supplier<StepResponse>> first = stepAll(steppers, contacts());

      assertThat(first.subList(0, 3)).allMatch(step -> step.get().getBegan().getACount() == 1);
      Checks.refused(
          Status.Code.NOT_FOUND, "missing", () -> assertThat(first.get(3).get()).isNull());
      assertThat(proxy.messages.get(0).getStepsCount()).isEqualTo(4);
      assertThat(steppers.get(0).step(contacts()).getBegan().getACount()).isZero();
      assertThat(proxy.messages.get(1).getCloseList())
          .extracting(StepperRef::getWorld)
          .containsExactly("missing");
      steppers.forEach(Stepper::close);
      Waits.await("the stream has ended", () -> proxy.cancelled.get() == 1);
      assertThat(proxy.opened).hasValue(1);
    }
  }

  @Test
  void threadsThatShareAStreamEachGetTheirOwnReplies() {
    List<CompletableFuture<Void>> threads =
        IntStream.range(0, 8)
            .mapToObj(id -> CompletableFuture.runAsync(() -> play(id), t -> new Thread(t).start()))
            .toList();
    threads.forEach(CompletableFuture::join);
  }

  private static void play(long id) {
    Stepper stepper = Nodes.one().world(world()).stepper();
    for (int tick = 0; tick < 60; tick++) {
      StepRequest.Builder request =
          StepRequest.newBuilder()
              .setChanges(Changes.newBuilder().addPut(collider(id, point(tick, 50))))
              .addQueries(Shapes.intersect(point(tick, 50)));
      assertThat(stepper.step(request).getResults(0).getIdsList()).containsExactly(id);
      if (tick % 5 == 4) {
        stepper.close();
      }
    }
  }

  @Test
  void anAbandonedStepTakesItsNumberAlongAndLeavesTheStreamOpen() throws IOException {
    try (StepProxy proxy = new StepProxy(Nodes.lone().address(), true);
        Quadrat quadrat = Quadrat.connect(proxy.address());
        Context.CancellableContext context = Context.current().withCancellation()) {
      List<Stepper> steppers = steppers(quadrat, world(), world());
      context.run(
          () -> stepAll(steppers, contacts()).forEach(step -> assertThat(step.get()).isNotNull()));
      proxy.tamper =
          held -> {
            context.cancel(null);
            // The node gets it with the next step, so its reply comes late.
            proxy.tamper =
                next ->
                    next.getStepsCount() == 0
                        ? next
                        : held.toBuilder().addAllSteps(next.getStepsList()).build();
            return StepManyRequest.getDefaultInstance();
          };
      Stepper hasty = steppers.get(0);

      context.run(() -> Checks.refused(Status.Code.CANCELLED, "", () -> hasty.step(contacts())));
      StepResponse next = hasty.step(contacts().addQueries(Shapes.intersect(point(5, 5))));

      assertThat(next.getResultsCount()).isEqualTo(1);
      assertThat(next.getBegan().getACount()).isZero();
      assertThat(proxy.messages.get(3).getSteps(0).getStepper())
          .isNotEqualTo(proxy.messages.get(1).getSteps(0).getStepper());
      assertThat(proxy.opened).hasValue(1);
    }
  }

  @Test
  void aLargeBatchIsSplitAndAStepThatIsTooLargeFailsAlone() {
    List<Stepper> steppers =
        Stream.generate(() -> Nodes.one().world(world()).stepper()).limit(20).toList();
    List<StepRequest.Builder> ticks =
        IntStream.range(0, 20).mapToObj(i -> padded(i == 0 ? 17_000 : 950)).toList();

    List<Supplier<StepResponse>> steps = Stepper.stepAll(steppers, ticks);

    Checks.refused(
        Status.Code.RESOURCE_EXHAUSTED, "", () -> assertThat(steps.get(0).get()).isNull());
    assertThat(steps.subList(1, 20)).allMatch(step -> step.get().getBegan().getACount() == 1);
    assertThat(steppers.subList(1, 20)).noneMatch(Stepper::wasRepeated);
    assertThat(steppers.get(1).step(padded(2000)).getBegan().getACount()).isZero();
    assertThat(steppers.get(1).step(contacts()).getBegan().getACount()).isZero();
    steppers.forEach(Stepper::close);
  }

  @Test
  void aStepThatEndsTheSharedStreamFailsAlone() throws IOException {
    try (StepProxy proxy = new StepProxy(Nodes.lone().address(), true);
        Quadrat quadrat = Quadrat.connect(proxy.address())) {
      proxy.tamper = message -> message.toBuilder().addSteps(padded(17_000)).build();
      List<Stepper> steppers = steppers(quadrat, world(), world());

      assertThat(stepAll(steppers, contacts()))
          .allMatch(step -> step.get().getBegan().getACount() == 1);
      assertThat(steppers).allMatch(Stepper::wasRepeated);
    }
  }

  @Test
  void steppersFallBackOnANodeWithoutStepMany() throws IOException {
    try (StepProxy proxy = new StepProxy(Nodes.lone().address(), false);
        Quadrat quadrat = Quadrat.connect(proxy.address())) {
      List<Stepper> steppers = steppers(quadrat, world(), world());
      for (int began : new int[] {1, 0}) {
        assertThat(stepAll(steppers, contacts()))
            .allMatch(step -> step.get().getBegan().getACount() == began);
        assertThat(steppers).noneMatch(Stepper::wasRepeated);
      }
    }
  }

  @Test
  void stepsThatAreCutOffTogetherGoOnAtTheNextAddress() throws IOException {
    try (StepProxy proxy = new StepProxy(Nodes.lone().address(), true);
        Quadrat quadrat =
            FirstAddress.connect(Quadrat.options(), proxy.address(), Nodes.lone().address())) {
      List<Stepper> steppers = steppers(quadrat, world(), world());
      stepAll(steppers, contacts()).forEach(step -> assertThat(step.get()).isNotNull());
      proxy.tamper =
          message -> {
            proxy.cut();
            return StepManyRequest.getDefaultInstance();
          };

      assertThat(stepAll(steppers, contacts()))
          .allMatch(step -> step.get().getBegan().getACount() == 0);
      assertThat(steppers).allMatch(Stepper::wasRepeated);
    }
  }

  @Test
  void aStepperIsGivenOnce() {
    Stepper stepper = Nodes.one().world("any").stepper();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> stepAll(List.of(stepper, stepper), contacts()));
  }

  /** A new world with one contact. */
  private static String world() {
    WorldClient world = Nodes.one().create(Nodes.square());
    world.put(collider("a", circle(5, 5, 1)).build(), collider("b", circle(6, 5, 1)).build());
    return world.name();
  }

  private static List<Stepper> steppers(Quadrat quadrat, String... worlds) {
    return Stream.of(worlds).map(name -> quadrat.world(name).stepper()).toList();
  }

  private static List<Supplier<StepResponse>> stepAll(List<Stepper> all, StepRequest.Builder tick) {
    return Stepper.stepAll(all, Collections.nCopies(all.size(), tick));
  }

  private static StepRequest.Builder contacts() {
    return StepRequest.newBuilder().setContacts(ContactOptions.getDefaultInstance());
  }

  private static StepRequest.Builder padded(int kilobytes) {
    return contacts()
        .setChanges(
            Changes.newBuilder().addAllRemoveKeys(Collections.nCopies(kilobytes, "x".repeat(997))));
  }
}
