package io.quadrat.grid.node;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quadrat.grid.actor.ActorReply;
import io.quadrat.grid.actor.Answer;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.protocol.NodeProtocol.Call;
import io.quadrat.grid.protocol.NodeProtocol.GetLoad;
import io.quadrat.grid.protocol.NodeProtocol.Load;
import io.quadrat.grid.protocol.NodeProtocol.RequestVote;
import io.quadrat.grid.protocol.NodeProtocol.Vote;
import io.quadrat.testing.Defaults;
import io.quadrat.testing.FutureReply;
import io.quadrat.testing.LoneEntity;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.BitSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodeActorTest {
  private static final BitSet SHARDS = BitSet.valueOf(new long[] {5});

  private final Meters meters = new Meters(new SimpleMeterRegistry());
  private final ActorRef<Call> node =
      LoneEntity.KIT.spawn(
          NodeActor.create(
              new Voter(new VoterTest.Known(Set.of(7L), Set.of()), () -> 0),
              new NodeActor.Holdings(
                  () -> SHARDS, BitSet::new, () -> true, () -> "a:1", () -> false),
              vote -> vote,
              meters,
              Defaults.BUDGET));

  @ParameterizedTest
  @CsvSource({"7, true", "8, false"})
  void votesOnlyForAMember(long uid, boolean member) {
    TestProbe<Answer<Vote>> asker = LoneEntity.KIT.createTestProbe();

    node.tell(
        new RequestVote(uid, new ActorReply<>(asker.ref(), Deadline.after(Duration.ofMinutes(1)))));

    assertThat(asker.receiveMessage())
        .isEqualTo(new Answer.Value<>(new Vote(member, SHARDS, new BitSet(), true)));
  }

  @Test
  void keepsTheNameThatOtherReleasesKnowItBy() {
    assertThat(NodeActor.NAME).isEqualTo("node");
  }

  @Test
  void reportsWhatTheNodeCarries() {
    meters.cells.set(3);
    meters.colliders.set(40);
    FutureReply<Load> load = new FutureReply<>();

    node.tell(new GetLoad(load));

    assertThat(load.value().cells()).isEqualTo(3);
    assertThat(load.value().colliders()).isEqualTo(40);
    assertThat(load.value().heapBytes()).isPositive();
    assertThat(load.value().clientAddress()).isEqualTo("a:1");
    assertThat(load.value().databaseDown()).isTrue();
  }
}
