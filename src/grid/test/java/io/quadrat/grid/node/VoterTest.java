package io.quadrat.grid.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.grid.store.Roster;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VoterTest {
  private static final long A = 1;
  private static final long B = 2;

  private final Set<Long> disconnected = new HashSet<>();
  private long millis;
  private final Voter voter = new Voter(new Known(Set.of(A, B), disconnected), this::now);

  record Known(Set<Long> members, Set<Long> disconnected) implements Voter.Evidence {
    @Override
    public boolean isMember(long uid) {
      return members.contains(uid);
    }

    @Override
    public boolean hasDisconnected(long uid, Duration ago) {
      return disconnected.contains(uid);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void agreesOnlyOnceTheLeaseThatItGaveHasRunOut(boolean connected) {
    Lease lease = new Lease(now());
    millis = 5000;
    assertThat(voter.vouch(A)).isTrue();
    lease.vouched(now());
    long sessionEnd = now();
    if (!connected) {
      disconnected.add(A);
    }

    for (; !voter.consent(A, B, false); millis += 10) {
      lease.extend(new Roster.Confirmation(0, connected ? now() : sessionEnd), 0, now());
    }

    assertThat(lease.isHeld(now())).isFalse();
    assertThat(lease.isHeld(now() - 20_000_000)).isTrue();
    assertThat(millis - 5000).isEqualTo(connected ? 3010 : 610);
    assertThat(voter.vouch(A)).isFalse();
  }

  @Test
  void aNodeThatHasOnlyLostItsSessionIsKept() {
    disconnected.add(A);
    for (; millis < 10_000; millis += 125) {
      assertThat(voter.vouch(A)).isTrue();
      assertThat(voter.consent(A, B, false)).isFalse();
    }
  }

  @Test
  void ofTwoThatCannotReachEachOtherTheFirstToInsistWins() {
    for (; !voter.consent(A, B, true); millis += 125) {
      assertThat(voter.consent(B, A, true)).isFalse();
      assertThat(voter.vouch(A)).isFalse();
      assertThat(voter.vouch(B)).isTrue();
    }

    assertThat(millis).isGreaterThan(Lease.LENGTH.toMillis());
  }

  @Test
  void votesComeBackWhenAnExpulsionIsNotCarriedOut() {
    millis = 4000;
    assertThat(voter.consent(A, B, false)).isTrue();

    millis += Voter.CONSENT_LASTS.toMillis();

    assertThat(voter.vouch(A)).isTrue();
  }

  @Test
  void aNewSessionDoesNotReviveOldVotes() {
    Lease lease = new Lease(now());
    millis = 5000;
    lease.vouched(now());

    millis += 1000;
    lease.extend(new Roster.Confirmation(now() - 1, now()), 0, now());

    assertThat(lease.isHeld(now())).isFalse();
  }

  @Test
  void afterAPauseVotesCountOnceTheDatabaseHasBeenAsked() {
    Lease lease = new Lease(now());
    millis = 20_000;
    long woke = now();
    lease.vouched(now());

    lease.extend(new Roster.Confirmation(0, 1), woke, now());
    assertThat(lease.isHeld(now())).isFalse();

    lease.extend(new Roster.Confirmation(0, now()), woke, now());
    assertThat(lease.isHeld(now())).isTrue();
  }

  private long now() {
    return millis * 1_000_000;
  }
}
