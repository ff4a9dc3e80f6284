package io.quadrat.client;

import com.google.common.base.Suppliers;
import io.grpc.MethodDescriptor;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Moves;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WriteOrder;
import io.quadrat.v1.WriteReport;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes of one collider each that can be joined end to end: all puts, all patches, all removes, or
 * all moves with the same columns, and all at one time. They go as steps.
 */
record SingleWrites(Quadrat quadrat, String world, @Nullable Double time, Form form)
    implements BatchKind<Changes, WriteReport, StepRequest, StepResponse> {

  /** How many of each thing one write has, and what its move creates. */
  record Form(
      int puts,
      int patches,
      int removes,
      int ids,
      int keys,
      int xy,
      int rotations,
      int orientations,
      int observed,
      @Nullable Collider create) {}

  /** Null unless the changes concern exactly one collider. */
  static @Nullable SingleWrites of(Quadrat quadrat, String world, Changes changes) {
    Moves move = changes.getMove();
    Form form =
        new Form(
            changes.getPutCount(),
            changes.getPatchCount(),
            changes.getRemoveCount() + changes.getRemoveKeysCount(),
            move.getIdsCount(),
            move.getKeysCount(),
            move.getXyCount(),
            move.getRotationsCount(),
            move.getOrientationsCount(),
            move.getObservedCount(),
            move.hasCreate() ? move.getCreate() : null);
    return form.puts + form.patches + form.removes + form.ids + form.keys == 1
            && changes.getRemoveWhereCount() == 0
        ? new SingleWrites(quadrat, world, changes.hasTime() ? changes.getTime() : null, form)
        : null;
  }

  @Override
  public MethodDescriptor<StepRequest, StepResponse> rpc() {
    return Rpcs.STEP;
  }

  @Override
  public Long written(Changes item) {
    String key = key(item);
    if (!key.isEmpty()) {
      return Shapes.idOf(key);
    }
    if (form.puts > 0) {
      return item.getPut(0).getId();
    }
    if (form.patches > 0) {
      return item.getPatch(0).getCollider().getId();
    }
    if (form.ids > 0) {
      return item.getMove().getIds(0);
    }
    // What is left is an empty key, which the node refuses.
    return item.getRemoveCount() > 0 ? item.getRemove(0) : 0;
  }

  private String key(Changes item) {
    if (form.puts > 0) {
      return item.getPut(0).getKey();
    }
    if (form.patches > 0) {
      return item.getPatch(0).getCollider().getKey();
    }
    if (form.keys > 0) {
      return item.getMove().getKeys(0);
    }
    return item.getRemoveKeysCount() > 0 ? item.getRemoveKeys(0) : "";
  }

  @Override
  public StepRequest request(List<Changes> items, WriteOrder order) {
    Changes.Builder all = Changes.newBuilder();
    items.forEach(all::mergeFrom);
    if (form.create != null) {
      // Merging has repeated its lists, such as a polygon's corners.
      all.getMoveBuilder().setCreate(form.create);
    }
    return StepRequest.newBuilder().setWorld(world).setChanges(all).setOrder(order).build();
  }

  @Override
  public IntFunction<WriteReport> answers(List<Changes> items, StepResponse reply) {
    WriteReport all = reply.getReport();
    if (all.getSerializedSize() == 0 || items.size() == 1) {
      return place -> all;
    }
    Set<Long> unknown = new HashSet<>(all.getUnknownIdsList());
    Set<Long> unmatched = new HashSet<>(all.getUnmatchedIdsList());
    Set<Long> stale = new HashSet<>(all.getStaleIdsList());
    boolean allOutside = all.getOutsideCount() == items.size() - unknown.size() - stale.size();
    Supplier<Set<Long>> outside = Suppliers.memoize(() -> findOutside(items));
    return place -> {
      Changes item = items.get(place);
      Long id = written(item);
      WriteReport.Builder own = WriteReport.newBuilder();
      List<String> keys = key(item).isEmpty() ? List.of() : List.of(key(item));
      if (unknown.contains(id)) {
        own.addUnknownIds(id).addAllUnknownKeys(keys);
      } else if (unmatched.contains(id)) {
        own.addUnmatchedIds(id).addAllUnmatchedKeys(keys);
      } else if (stale.contains(id)) {
        own.addStaleIds(id).addAllStaleKeys(keys);
      } else if (form.removes > 0) {
        own.setRemovedCount(1);
      } else if (allOutside || (all.getOutsideCount() > 0 && outside.get().contains(id))) {
        own.setOutsideCount(1);
      }
      return own.build();
    };
  }

  /**
   * A report counts those outside the bounds, but does not name them. Only there does a collider's
   * own shape find nothing.
   */
  private Set<Long> findOutside(List<Changes> items) {
    WorldClient client = quadrat.world(world);
    List<Collider> stored = client.get(items.stream().mapToLong(this::written).toArray());
    List<QueryResult> found =
        client.query(
            stored.stream()
                .map(each -> Shapes.intersect(each.getShape()).setDetail(Detail.DETAIL_ANY).build())
                .toList());
    return IntStream.range(0, stored.size())
        .filter(i -> !found.get(i).getAny())
        .mapToObj(i -> stored.get(i).getId())
        .collect(Collectors.toSet());
  }
}
