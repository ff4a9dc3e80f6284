package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.google.common.util.concurrent.Uninterruptibles;
import io.quadrat.testing.Checks;
import io.quadrat.v1.Durability;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Full load, short pauses and database restarts must expel nobody. Takes -Dminutes. */
class SteadyRun {
  @Test
  void aBusyClusterExpelsNobody() throws Exception {
    try (Rig rig = Rig.withDefaultSettings()) {
      rig.start(0, 1, 2);
      try (Workload load = new Workload(rig, "sync", Durability.DURABILITY_SYNC);
          Crowd first = new Crowd(rig, 100_000, 50_000, 0);
          Crowd second = new Crowd(rig, 100_000, 50_000, 1);
          Crowd third = new Crowd(rig, 100_000, 50_000, 2)) {
        Checks.during(List.of(first::tick, second::tick, third::tick), () -> disturb(rig, load));
        System.out.printf(
            "fault run: %d ticks of 50,000 moves and 5,000 queries%n",
            first.ticks() + second.ticks() + third.ticks());
      }
    }
  }

  private static void disturb(Rig rig, Workload load) {
    Faults faults = new Faults(rig, load);
    Deadline end = Deadline.after(Duration.ofMinutes(Integer.getInteger("minutes", 10)));
    int count = 0;
    for (; !end.hasPassed(); count++) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(15));
      if (count % 4 == 3) {
        faults.restartDatabase(Duration.ZERO);
      } else {
        int node = count % 4;
        assertThatCode(() -> faults.pause(node, Duration.ofSeconds(2))).doesNotThrowAnyException();
      }
      assertThat(rig.expulsions()).isZero();
    }
    faults.awaitCalm();
    assertThat(rig.expulsions()).isZero();
    System.out.printf(
        "fault run: nobody was expelled in %d pauses and %d database restarts%n",
        count - count / 4, count / 4);
  }
}
