package io.quadrat.grid.node;

import static io.quadrat.grid.actor.Entity.answer;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.Behaviors;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.budget.Budget;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.protocol.NodeProtocol.Call;
import io.quadrat.grid.protocol.NodeProtocol.Consent;
import io.quadrat.grid.protocol.NodeProtocol.GetLoad;
import io.quadrat.grid.protocol.NodeProtocol.GetUsage;
import io.quadrat.grid.protocol.NodeProtocol.Load;
import io.quadrat.grid.protocol.NodeProtocol.RequestConsent;
import io.quadrat.grid.protocol.NodeProtocol.RequestVote;
import io.quadrat.grid.protocol.NodeProtocol.Usages;
import io.quadrat.grid.protocol.NodeProtocol.Vote;
import java.time.Duration;
import java.util.BitSet;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The one actor on each node that speaks for it: it votes on the other members, and reports the
 * node's load.
 */
public final class NodeActor {
  /** Other nodes find it by this name, so it is part of the wire. */
  static final String NAME = "node";

  private NodeActor() {}

  /** What a {@link Vote} and a {@link Load} tell of the node. */
  public record Holdings(
      Supplier<BitSet> shards,
      Supplier<BitSet> unsaved,
      BooleanSupplier leaving,
      Supplier<String> clientAddress,
      BooleanSupplier databaseUp) {}

  /** A node with the embedded database has no membership, and is never asked to vote. */
  public static void start(
      ActorSystem<?> system, Host host, @Nullable Membership membership, Holdings holdings) {
    system.systemActorOf(
        create(
            membership == null ? null : membership.voter(),
            holdings,
            Stranding.of(system)::amend,
            host.meters(),
            host.budget()),
        NAME,
        Props.empty().withDispatcherFromConfig("akka.actor.internal-dispatcher"));
  }

  static Behavior<Call> create(
      @Nullable Voter voter,
      Holdings holdings,
      UnaryOperator<Vote> amend,
      Meters meters,
      Budget budget) {
    return Behaviors.receive(Call.class)
        .onMessage(
            RequestVote.class,
            ask ->
                answer(
                    ask.reply(),
                    amend.apply(
                        new Vote(
                            voter != null && voter.vouch(ask.uid()),
                            holdings.shards.get(),
                            holdings.unsaved.get(),
                            holdings.leaving.getAsBoolean()))))
        .onMessage(
            RequestConsent.class,
            ask ->
                answer(
                    ask.reply(),
                    new Consent(
                        voter != null && voter.consent(ask.suspect(), ask.asker(), ask.insist()))))
        .onMessage(GetLoad.class, ask -> answer(ask.reply(), load(meters, holdings)))
        .onMessage(GetUsage.class, ask -> answer(ask.reply(), new Usages(budget.used())))
        .build();
  }

  private static Load load(Meters meters, Holdings holdings) {
    Runtime runtime = Runtime.getRuntime();
    double cpu =
        ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toMillis() / 1e3;
    return new Load(
        meters.cells.get(),
        meters.registries.get(),
        meters.colliders.get(),
        runtime.totalMemory() - runtime.freeMemory(),
        cpu,
        holdings.clientAddress.get(),
        !holdings.databaseUp.getAsBoolean());
  }
}
