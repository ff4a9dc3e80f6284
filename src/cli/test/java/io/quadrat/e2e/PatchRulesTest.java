package io.quadrat.e2e;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.e2e.PatchTest.ALL;
import static io.quadrat.e2e.PatchTest.IDS;
import static io.quadrat.e2e.PatchTest.found;
import static io.quadrat.e2e.PatchTest.patch;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Followed;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Patch;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.WriteReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random batches with patches, beside a model of their rules. */
@Timeout(90)
class PatchRulesTest {

  /** A circle at one tick. A put makes a new life, which no move leads to. A patch does not. */
  private record Body(Collider collider, int life) {}

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 3", "3, 3"})
  void randomBatchesGiveWhatTheRulesSayNowAndInThePast(int nodes, int depth) {
    WorldClient world = Nodes.of(nodes).create(Nodes.square().setDepth(depth).setHistory(20));
    Random random = new Random(nodes + depth);
    Map<Long, Body> now = new TreeMap<>();
    List<Map<Long, Body>> ticks = new ArrayList<>();
    Followed followed = new Followed();
    int writes = 0;
    try (Stepper stepper = world.stepper()) {
      for (int tick = 0; tick < 40; tick++) {
        for (int left = random.nextInt(1, 4); left > 0; left--) {
          Changes changes = randomChanges(random).setTime(tick).build();
          StepResponse step =
              stepper.step(
                  StepRequest.newBuilder()
                      .setChanges(changes)
                      .setContacts(ContactOptions.newBuilder()));
          followed.apply(step);

          assertThat(step.getReport()).isEqualTo(apply(changes, now, writes++));
          List<Collider> expected = now.values().stream().map(Body::collider).toList();
          assertThat(world.get(LongStream.range(0, IDS).toArray())).isEqualTo(expected);
          assertThat(found(world, intersect(ALL))).containsExactlyInAnyOrderElementsOf(expected);
          assertThat(followed.contacts).isEqualTo(Followed.contactsOf(expected));
          if (tick > 0) {
            checkPast(world, tick - 1, ticks.get(tick - 1), now, random);
          }
          if (random.nextInt(20) == 0) {
            world.update(UpdateWorldRequest.newBuilder().setDepth(random.nextInt(5)));
          }
        }
        ticks.add(new TreeMap<>(now));
        int earlier = tick - random.nextInt(1, 20);
        if (earlier >= 0) {
          checkPast(world, earlier, ticks.get(earlier), ticks.get(earlier + 1), random);
        }
      }
    }
  }

  /** Centres are whole numbers and times are quarters, so that the ways are exact. */
  private static void checkPast(
      WorldClient world, int tick, Map<Long, Body> from, Map<Long, Body> to, Random random) {
    double share = random.nextInt(4) / 4.0;
    List<Collider> then = found(world, intersect(ALL).setAt(tick + share));
    assertThat(then).extracting(Collider::getId).containsExactlyInAnyOrderElementsOf(from.keySet());
    for (Collider seen : then) {
      Body start = from.get(seen.getId());
      Body end = to.get(seen.getId());
      var a = start.collider.getShape().getCircle();
      // One that is replaced within the next tick may have moved in it first.
      boolean lasts = end != null && end.life == start.life;
      var b = (lasts ? end.collider : seen).getShape().getCircle();
      double x = lasts ? a.getX() + share * (b.getX() - a.getX()) : b.getX();
      double y = lasts ? a.getY() + share * (b.getY() - a.getY()) : b.getY();
      assertThat(seen)
          .isEqualTo(start.collider.toBuilder().setShape(circle(x, y, a.getRadius())).build());
      assertThat(world.at(tick + share).intersect(point(x, y))).contains(seen.getId());
    }
  }

  private static Changes.Builder randomChanges(Random random) {
    Changes.Builder changes = Changes.newBuilder().addRemove(random.nextInt(IDS));
    for (int id : random.ints(2, 0, IDS).toArray()) {
      changes.addPut(collider(id, circle(random.nextInt(100), random.nextInt(100), 9)));
    }
    for (int id : random.ints(16, 0, IDS).toArray()) {
      Patch.Builder patch =
          patch(id).setSet(someProperties(random)).setExpect(someProperties(random));
      if (!patch.getSet().containsFields("a") && random.nextInt(4) == 0) {
        patch.addUnset("a");
      }
      switch (random.nextInt(4)) {
        case 0 -> patch.setLayers(random.nextInt(2, 4));
        case 1 -> patch.setMask(random.nextInt(4));
        case 2 -> patch.setShape(circle(-7, 300, random.nextInt(1, 20)));
        default -> {}
      }
      changes.addPatch(patch);
    }
    for (int id : random.ints(10, 0, IDS).distinct().toArray()) {
      changes.getMoveBuilder().addIds(id).addXy(random.nextInt(100)).addXy(random.nextInt(100));
    }
    return changes;
  }

  private static Struct someProperties(Random random) {
    Map<String, Object> some = new HashMap<>();
    for (String name : List.of("a", "b")) {
      if (random.nextInt(3) == 0) {
        some.put(name, Arrays.asList(null, 1, List.of("x")).get(random.nextInt(3)));
      }
    }
    return properties(some);
  }

  private static WriteReport apply(Changes changes, Map<Long, Body> all, int write) {
    Set<Long> unknown = new TreeSet<>();
    Set<Long> unmatched = new TreeSet<>();
    int before = all.size();
    changes.getRemoveList().stream().filter(id -> all.remove(id) == null).forEach(unknown::add);
    int removed = before - all.size();
    changes.getPutList().forEach(put -> all.put(put.getId(), new Body(put, write)));
    for (Patch patch : changes.getPatchList()) {
      long id = patch.getCollider().getId();
      Body old = all.get(id);
      if (old == null) {
        unknown.add(id);
      } else if (has(old.collider, patch.getExpect())
          || (patch.getSet().getFieldsCount() > 0 && has(old.collider, patch.getSet()))) {
        all.put(id, new Body(patched(old.collider, patch), old.life));
      } else {
        unmatched.add(id);
      }
    }
    Moves moves = changes.getMove();
    for (int i = 0; i < moves.getIdsCount(); i++) {
      Body old = all.get(moves.getIds(i));
      if (old == null) {
        unknown.add(moves.getIds(i));
      } else {
        Collider.Builder moved = old.collider.toBuilder();
        moved
            .getShapeBuilder()
            .getCircleBuilder()
            .setX(moves.getXy(2 * i))
            .setY(moves.getXy(2 * i + 1));
        all.put(moves.getIds(i), new Body(moved.build(), old.life));
      }
    }
    return WriteReport.newBuilder()
        .setRemovedCount(removed)
        .addAllUnknownIds(unknown)
        .addAllUnmatchedIds(unmatched)
        .build();
  }

  private static Collider patched(Collider old, Patch patch) {
    Collider.Builder next = old.toBuilder();
    patch.getUnsetList().forEach(next.getPropertiesBuilder()::removeFields);
    next.getPropertiesBuilder().putAllFields(patch.getSet().getFieldsMap());
    if (next.getProperties().getFieldsCount() == 0) {
      next.clearProperties();
    }
    if (patch.hasLayers()) {
      next.setLayers(patch.getLayers());
    }
    if (patch.hasMask()) {
      next.setMask(patch.getMask());
    }
    if (patch.hasShape()) {
      next.getShapeBuilder().getCircleBuilder().setRadius(patch.getShape().getCircle().getRadius());
    }
    return next.build();
  }

  private static boolean has(Collider collider, Struct wanted) {
    Map<String, Value> own = collider.getProperties().getFieldsMap();
    return wanted.getFieldsMap().entrySet().stream()
        .allMatch(each -> each.getValue().equals(own.get(each.getKey())));
  }
}
