package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.actor.typed.ActorRefResolver;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Props;
import akka.cluster.Member;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.actor.Recipient;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.node.Members;
import io.quadrat.grid.protocol.CellProtocol.Describe;
import io.quadrat.grid.protocol.RelayProtocol.Outcome;
import io.quadrat.grid.protocol.RelayProtocol.Ran;
import io.quadrat.grid.protocol.RelayProtocol.RunSteps;
import io.quadrat.grid.protocol.RelayProtocol.Step;
import io.quadrat.work.Deadline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Passes the steps of small worlds to the nodes that have them, in one message to each. A step that
 * ran here would cross the network for its changes, its walks, its queries and its contacts.
 * Thread-safe.
 */
public final class Relay {

  private final ActorSystem<?> system;
  private final Host host;
  private final Directory directory;
  private final Members members;
  private final Map<String, Home> homes = new ConcurrentHashMap<>();

  /** Runs a step that has come from another node. A failure, too, is an outcome. */
  public interface Runner {
    CompletableFuture<Outcome> run(Step step, Deadline deadline);
  }

  /** Another node, and the replies that are awaited from it. */
  public static final class Home {
    private final Member member;
    private final Recipient<Request> actor;
    private final Map<Batch, CompletableFuture<Ran>> awaited = new ConcurrentHashMap<>();
    private volatile boolean lost;

    private Home(Member member, Recipient<Request> actor) {
      this.member = member;
      this.actor = actor;
    }
  }

  /** Steps that are sent together. One that is added afterwards goes alone. */
  public final class Parcel {
    private final Map<Home, Batch> batches = new HashMap<>(0);
    private boolean sent;

    public CompletableFuture<Outcome> add(Home home, Step step) {
      CompletableFuture<Outcome> outcome = new CompletableFuture<>();
      boolean late;
      synchronized (this) {
        Batch batch = batches.computeIfAbsent(home, Batch::new);
        batch.steps.add(step);
        batch.outcomes.add(outcome);
        late = sent;
      }
      if (late) {
        send();
      }
      return outcome;
    }

    public void send() {
      List<Batch> due;
      synchronized (this) {
        sent = true;
        due = List.copyOf(batches.values());
        batches.clear();
      }
      due.forEach(batch -> batch.ask(batch.steps, host.deadline()));
    }
  }

  private final class Batch {
    final long id = ThreadLocalRandom.current().nextLong();
    final Home home;
    final List<Step> steps = new ArrayList<>();
    final List<CompletableFuture<Outcome>> outcomes = new ArrayList<>();

    Batch(Home home) {
      this.home = home;
    }

    void ask(List<Step> first, Deadline deadline) {
      CompletableFuture<Ran> reply = home.actor.ask(to -> new RunSteps(id, first, to), deadline);
      home.awaited.put(this, reply);
      Futures.always(reply, () -> home.awaited.remove(this, reply));
      if (home.lost) {
        giveUp(home);
      }
      Futures.then(reply, ran -> take(ran, deadline), this::fail);
    }

    void take(Ran ran, Deadline deadline) {

      for (Outcome outcome : ran.outcomes()) {
        if (outcome.misplaced()) {
          forgetHome(steps.get(outcome.index()).world());
        }
        outcomes.get(outcome.index()).complete(outcome);
      }
      if (!outcomes.stream().allMatch(CompletableFuture::isDone)) {
        ask(List.of(), deadline);
      }
    }

    void fail(Throwable failure) {
      steps.forEach(step -> forgetHome(step.world()));
      outcomes.forEach(outcome -> outcome.completeExceptionally(failure));
    }
  }

  public Relay(ActorSystem<?> system, Host host, Directory directory, Members members) {
    this.system = system;
    this.host = host;
    this.directory = directory;
    this.members = members;
  }

  /** Takes steps from other nodes from now on. */
  public void serve(Runner runner) {
    system.systemActorOf(
        RelayActor.create(host, directory, runner), RelayActor.NAME, Props.empty());
  }

  public Parcel newParcel() {
    return new Parcel();
  }

  /** The node to pass a world's step to. Empty if the step had better run here. */
  public CompletableFuture<Optional<Home>> homeOf(String world) {
    if (members.voters().size() < 2 || !members.hasProtocol(ProtocolVersion.OF_1_2)) {
      return completedFuture(Optional.empty());
    }
    Deadline deadline = host.deadline();
    return directory
        .view(world, deadline)
        .thenCompose(view -> find(view, deadline))
        .exceptionallyCompose(
            failure ->
                Refusal.is(failure, Refusal.Code.STALE)
                    ? completedFuture(Optional.empty())
                    : failedFuture(failure));
  }

  /** Stops waiting for nodes that are gone. Call often. */
  public void giveUpLost() {
    for (Home home : homes.values()) {
      if (!members.voters().contains(home.member) || members.isUnreachable(home.member)) {
        homes.values().remove(home);
        home.lost = true;
        giveUp(home);
      }
    }
  }

  private static void giveUp(Home home) {
    Refusal lost = Refusal.unavailable("the node that had the step was lost");
    home.awaited.values().forEach(reply -> reply.completeExceptionally(lost));
  }

  private CompletableFuture<Optional<Home>> find(View view, Deadline deadline) {
    if (!view.spec().isSmall() || host.messenger().isHere(view.spec().registry(0))) {
      return completedFuture(Optional.empty());
    }
    Home known = homes.get(view.node());
    if (known != null) {
      return completedFuture(Optional.of(known));
    }
    return host.messenger()
        .to(view.spec().cell(0))
        .insist(Describe::new, deadline)
        .thenApply(
            cell -> {
              view.setNode(cell.node());
              return members.voters().stream()
                  .filter(
                      member ->
                          Members.nameOf(member).equals(cell.node())
                              && !cell.node().equals(host.address()))
                  .findAny()
                  .map(
                      member ->
                          homes.computeIfAbsent(
                              cell.node(), first -> new Home(member, actorOf(member))));
            });
  }

  private Recipient<Request> actorOf(Member member) {
    return host.messenger()
        .to(
            ActorRefResolver.get(system)
                .<Request>resolveActorRef(member.address() + "/system/" + RelayActor.NAME));
  }

  private void forgetHome(String world) {
    View view = directory.known(world);
    if (view != null) {
      view.setNode("");
    }
  }
}
