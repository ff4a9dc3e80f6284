package io.quadrat.grid.node;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorRefResolver;
import akka.actor.typed.ActorSystem;
import akka.cluster.ClusterEvent;
import akka.cluster.Member;
import akka.cluster.typed.Cluster;
import io.quadrat.grid.actor.Messenger;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.NodeProtocol.Call;
import io.quadrat.grid.protocol.NodeProtocol.GetLoad;
import io.quadrat.grid.protocol.NodeProtocol.GetUsage;
import io.quadrat.grid.protocol.NodeProtocol.Load;
import io.quadrat.grid.protocol.NodeProtocol.Usages;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The members of the cluster, and what this node asks of them. Thread-safe. */
public final class Peers {
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final ActorSystem<?> system;
  private final Messenger messenger;

  /** A member as this node sees it. */
  public record NodeInfo(String address, String state, String release, int protocol, Load load) {}

  public Peers(ActorSystem<?> system, Messenger messenger) {
    this.system = system;
    this.messenger = messenger;
  }

  public CompletableFuture<List<NodeInfo>> nodes() {
    ClusterEvent.CurrentClusterState state = Cluster.get(system).state();
    List<CompletableFuture<NodeInfo>> nodes = new ArrayList<>();
    for (Member member : state.getMembers()) {
      String status =
          state.getUnreachable().contains(member)
              ? "unreachable"
              : member.status().toString().toLowerCase(Locale.ROOT);
      int protocol = ProtocolVersion.ofRoles(member.getRoles());
      nodes.add(
          ask(member, GetLoad::new)
              .exceptionally(silence -> new Load(0, 0, 0, 0, 0, "", false))
              .thenApply(
                  load ->
                      new NodeInfo(
                          Members.nameOf(member),
                          status,
                          member.appVersion().version(),
                          protocol,
                          load)));
    }
    return Futures.all(nodes);
  }

  public CompletableFuture<Collection<WorldAccount.Used>> usage() {
    List<CompletableFuture<Usages>> nodes = new ArrayList<>();
    for (Member member : Cluster.get(system).state().getMembers()) {
      nodes.add(ask(member, GetUsage::new).exceptionally(silence -> new Usages(List.of())));
    }
    return Futures.all(nodes)
        .thenApply(
            all ->
                all.stream()
                    .flatMap(node -> node.worlds().stream())
                    .collect(
                        Collectors.toMap(
                            WorldAccount.Used::world,
                            used -> used,
                            WorldAccount.Used::plus,
                            TreeMap::new))
                    .values());
  }

  <R> CompletableFuture<R> ask(Member member, Function<Reply<R>, Call> request) {
    ActorRef<Call> actor =
        ActorRefResolver.get(system)
            .resolveActorRef(member.address() + "/system/" + NodeActor.NAME);
    return messenger.to(actor).ask(request, Deadline.after(PATIENCE));
  }
}
