package io.quadrat.grid.node;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorRefResolver;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.ClusterEvent;
import akka.cluster.Member;
import akka.cluster.typed.Cluster;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Host;
import io.quadrat.grid.core.Message;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.Request;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;

/**
 * The one actor on each node that speaks for it: it votes on leases, and reports the node's load.
 */
public final class Steward {
  private static final String NAME = "steward";
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final ActorSystem<?> system;
  private final Host host;
  private final Lease lease;

  /** Asks for a vote. */
  public record Canvass(long uid) implements Request<Vote> {}

  /** Whether the asker is still a member. */
  public record Vote(boolean member) {}

  /** Asks for the load. */
  public record Inspect() implements Request<Load> {}

  /** What a node carries. */
  public record Load(
      long cells, long registries, long colliders, long heapBytes, double cpuSeconds) {}

  /** A member as this node sees it. */
  public record NodeInfo(String address, String state, Load load) {}

  public Steward(ActorSystem<?> system, Host host, Lease lease) {
    this.system = system;
    this.host = host;
    this.lease = lease;
  }

  public void start() {
    system.systemActorOf(
        Behaviors.receiveMessage(this::onMessage),
        NAME,
        Props.empty().withDispatcherFromConfig("akka.actor.internal-dispatcher"));
  }

  public void renewLease() {
    long uid = Cluster.get(system).selfMember().uniqueAddress().longUid();
    lease.renew(voter -> ask(voter, new Canvass(uid)).thenApply(Vote::member));
  }

  public CompletableFuture<List<NodeInfo>> nodes() {
    ClusterEvent.CurrentClusterState state = Cluster.get(system).state();
    List<CompletableFuture<NodeInfo>> nodes = new ArrayList<>();
    for (Member member : state.getMembers()) {
      String status =
          state.getUnreachable().contains(member)
              ? "unreachable"
              : member.status().toString().toLowerCase(Locale.ROOT);
      nodes.add(
          ask(member, new Inspect())
              .exceptionally(silence -> new Load(0, 0, 0, 0, 0))
              .thenApply(load -> new NodeInfo(nameOf(member), status, load)));
    }
    return Futures.all(nodes);
  }

  /** HOST:PORT of a member. */
  public static String nameOf(Member member) {
    return member.address().getHost().orElse("") + ":" + member.address().getPort().orElse(0);
  }

  private <R> CompletableFuture<R> ask(Member member, Request<R> request) {
    ActorRef<Message> steward =
        ActorRefResolver.get(system).resolveActorRef(member.address() + "/system/" + NAME);
    return host.post().ask(steward, request, Deadline.after(PATIENCE));
  }

  private Behavior<Message> onMessage(Message message) {
    Message.Call call = (Message.Call) message;
    call.replyTo()
        .tell(
            new Message.Answer(
                call.body() instanceof Canvass canvass
                    ? new Vote(lease.vouchesFor(canvass.uid()))
                    : load()));
    return Behaviors.same();
  }

  private Load load() {
    Meters meters = host.meters();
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
