package io.quadrat.grid.call;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import com.google.common.cache.CacheBuilder;
import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.actor.LargeMessage;
import io.quadrat.grid.core.Batcher;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.protocol.RelayProtocol.Outcome;
import io.quadrat.grid.protocol.RelayProtocol.Ran;
import io.quadrat.grid.protocol.RelayProtocol.RunSteps;
import io.quadrat.grid.protocol.RelayProtocol.Step;
import io.quadrat.work.Deadline;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Runs the steps that other nodes pass to this one. */
final class RelayActor {
  /** Other nodes find it by this name, so it is part of the wire. */
  static final String NAME = "relay";

  private final Host host;
  private final Directory directory;
  private final Relay.Runner runner;
  private final Map<Long, Batcher<Outcome>> unfinished;

  private RelayActor(Host host, Directory directory, Relay.Runner runner) {
    this.host = host;
    this.directory = directory;
    this.runner = runner;
    unfinished =
        CacheBuilder.newBuilder()
            .expireAfterWrite(host.timeout())
            .<Long, Batcher<Outcome>>build()
            .asMap();
  }

  static Behavior<Request> create(Host host, Directory directory, Relay.Runner runner) {
    RelayActor actor = new RelayActor(host, directory, runner);
    return Behaviors.setup(
        context ->
            Behaviors.receive(Request.class)
                .onMessage(RunSteps.class, steps -> Entity.run(() -> actor.run(steps)))
                .onMessage(
                    LargeMessage.Pending.class,
                    large ->
                        Entity.run(
                            () ->
                                Futures.then(
                                    host.messenger().fetch(large),
                                    context.getSelf()::tell,
                                    large.reply()::refuse)))
                .build());
  }

  private void run(RunSteps request) {
    long id = request.batch();
    Deadline deadline = request.reply().deadline();
    Batcher<Outcome> batch =
        request.steps().isEmpty() ? unfinished.remove(id) : start(request.steps(), deadline);
    if (batch == null) {
      request.reply().refuse(Refusal.unavailable("the node that had the steps has given them up"));
      return;
    }
    request
        .reply()
        .follow(
            batch
                .next()
                .thenApply(
                    outcomes -> {
                      if (!batch.isDrained()) {
                        unfinished.put(id, batch);
                      }
                      return new Ran(outcomes);
                    }));
  }

  private Batcher<Outcome> start(List<Step> steps, Deadline deadline) {
    Batcher<Outcome> batch = new Batcher<>();
    Consumer<Outcome> group = batch.expect(steps.size());
    for (int i = 0; i < steps.size(); i++) {
      int index = i;
      Step step = steps.get(i);
      Futures.then(
          runner.run(step, deadline),
          outcome -> group.accept(outcome.at(index, !isHere(step.world()))),
          never -> {});
    }
    return batch;
  }

  private boolean isHere(String world) {
    View view = directory.known(world);
    return view != null
        && view.spec().isSmall()
        && host.messenger().isHere(view.spec().registry(0));
  }
}
