package io.quadrat.grid.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quadrat.testing.Defaults;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BudgetTest {
  private static final int MB = 1 << 20;

  private Budget budget =
      new Budget(Defaults.limits("calls = 32, kept-bytes = 8MiB"), Defaults.METERS);

  @AfterEach
  void close() {
    budget.close();
  }

  @Test
  void oneWorldMayTakeAllThatIsFreeAndOthersThenShareTheReserve() {
    assertThat(fill("greedy", Resource.READS, 1)).isEqualTo(32);
    assertThat(fill("second", Resource.READS, 1)).isEqualTo(3);
    assertThat(fill("greedy", Resource.WRITES, 1)).isEqualTo(32);
    assertThatThrownBy(() -> budget.of("greedy").requireRoom(Resource.READS, 1))
        .hasMessageContaining("limits.calls");

    IntStream.range(0, 50).forEach(world -> fill("w" + world, Resource.READS, 1));
    assertThat(budget.held(Resource.READS)).isEqualTo(64);
  }

  @ParameterizedTest
  @EnumSource(names = {"DATA", "KEPT", "STREAMS", "IN_FLIGHT"})
  void aSmallWorldHasRoomAfterFortyGreedyOnes(Resource resource) {
    budget.close();
    budget = new Budget(Defaults.LIMITS, Defaults.METERS);
    long step = budget.supplyOf(resource).limit() / 5000;
    IntStream.range(0, 40).forEach(world -> fill("w" + world, resource, step));

    assertThat(budget.of("w0").hasRoomFor(resource, step)).isFalse();
    assertThat(budget.of("small").hasRoomFor(resource, 32_000)).isTrue();
  }

  @Test
  void aWorldThatHasFilledTheHeapCanStillBeReadAndReached() {
    fill("full", Resource.DATA, MB);

    assertThat(budget.of("full").hasRoomFor(Resource.STREAMS, MB)).isTrue();
    assertThat(budget.of("full").hasRoomFor(Resource.IN_FLIGHT, MB)).isTrue();
    budget.of("loaded").charge(Resource.DATA).force(Runtime.getRuntime().maxMemory());
    assertThat(budget.newAccount().hasRoomFor(Resource.CONNECTIONS, 100_000)).isTrue();
    assertThatThrownBy(budget.of("more")::requireRoomToLoad)
        .hasMessageContaining("limits.heap-percent");
  }

  @Test
  void whatIsEstablishedOutlastsANewcomerButNotTheNode() {
    Charge old = budget.of("w").charge(Resource.KEPT).establish().add(MB);
    assertThat(fill("w", Resource.KEPT, MB)).isEqualTo(7L * MB);
    assertThat(old.tryResize(5L * MB)).isTrue();
    assertThat(old.tryResize(6L * MB)).isFalse();

    assertThat(budget.of("other").charge(Resource.KEPT).establish().tryResize(9L * MB)).isFalse();
  }

  @Test
  void aTenantsCapCoversItsWorldsAndTheTenantsWithinIt() {
    budget.setTenants(List.of(new Tenant("a-b-", 8L * MB, 9), new Tenant("a-", 10L * MB, 9)));

    assertThat(fill("a-b-1", Resource.DATA, MB)).isEqualTo(8L * MB);
    assertThat(fill("a-b-2", Resource.KEPT, MB)).isZero();
    assertThat(fill("a-c", Resource.DATA, MB)).isEqualTo(2L * MB);
    assertThat(fill("a-b-1", Resource.STREAMS, MB)).isEqualTo(MB);
    assertThatThrownBy(() -> budget.of("a-c").requireRoom(Resource.DATA, 1))
        .hasMessageContaining("\"a-\"");
    assertThat(budget.of("b").hasRoomFor(Resource.DATA, 20L * MB)).isTrue();

    budget.setTenants(List.of(new Tenant("a-", 14L * MB, 9)));
    assertThat(fill("a-b-2", Resource.DATA, MB)).isEqualTo(3L * MB);
  }

  @Test
  void theNodeHoldsTheSumOfAllChargesWhateverIsRefusedOrMoved() {
    Random random = new Random(1);
    List<Charge> charges =
        IntStream.range(0, 50)
            .mapToObj(i -> budget.of("t" + i % 3 + "-" + i % 7).charge(Resource.KEPT))
            .toList();
    for (int round = 0; round < 5000; round++) {
      Charge charge = charges.get(random.nextInt(charges.size()));
      long before = charge.amount();
      long wanted = random.nextInt(MB);
      assertThat(charge.tryResize(wanted) ? wanted : before).isEqualTo(charge.amount());
      if (round % 100 == 0) {
        budget.setTenants(List.of(new Tenant("t" + random.nextInt(3), random.nextInt(8 * MB), 9)));
      }
      assertThat(budget.held(Resource.KEPT))
          .isEqualTo(charges.stream().mapToLong(Charge::amount).sum());
    }
    charges.forEach(Charge::close);
    assertThat(budget.node.isEmpty()).isTrue();
  }

  /** Takes steps until one is refused, and gives their sum. */
  private long fill(String world, Resource resource, long step) {
    Charge charge = budget.of(world).charge(resource);
    boolean taken = true;
    while (taken) {
      taken = charge.tryResize(charge.amount() + step);
    }
    return charge.amount();
  }
}
