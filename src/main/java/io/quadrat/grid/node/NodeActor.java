package io.quadrat.grid.node;

import static io.quadrat.grid.actor.Entity.answer;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import io.quadrat.grid.core.Accounts;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.protocol.NodeProtocol.Call;
import io.quadrat.grid.protocol.NodeProtocol.GetLoad;
import io.quadrat.grid.protocol.NodeProtocol.GetUsage;
import io.quadrat.grid.protocol.NodeProtocol.Load;
import io.quadrat.grid.protocol.NodeProtocol.RequestVote;
import io.quadrat.grid.protocol.NodeProtocol.Usages;
import io.quadrat.grid.protocol.NodeProtocol.Vote;
import java.time.Duration;
import java.util.function.LongPredicate;

/**
 * The one actor on each node that speaks for it: it votes on leases, and reports the node's load.
 */
public final class NodeActor {
  /** Other nodes find it by this name, so it is part of the wire. */
  static final String NAME = "node";

  private NodeActor() {}

  /** The test tells whether a uid is that of a member. */
  static Behavior<Call> create(LongPredicate isMember, Meters meters, Accounts accounts) {
    return Behaviors.receive(Call.class)
        .onMessage(
            RequestVote.class, ask -> answer(ask.reply(), new Vote(isMember.test(ask.uid()))))
        .onMessage(GetLoad.class, ask -> answer(ask.reply(), load(meters)))
        .onMessage(GetUsage.class, ask -> answer(ask.reply(), new Usages(accounts.used())))
        .build();
  }

  private static Load load(Meters meters) {
    Runtime runtime = Runtime.getRuntime();
    double cpu =
        ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toMillis() / 1e3;
    return new Load(
        meters.cells.get(),
        meters.registries.get(),
        meters.colliders.get(),
        runtime.totalMemory() - runtime.freeMemory(),
        cpu);
  }
}
