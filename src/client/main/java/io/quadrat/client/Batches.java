package io.quadrat.client;

import com.google.protobuf.MessageLite;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Moves;
import io.quadrat.v1.WriteReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Cuts large requests into pieces that a node accepts. Each collider's changes keep their order.
 */
final class Batches {
  static final int BYTES = 2 << 20;

  private Batches() {}

  static <T extends MessageLite> List<List<T>> ofMessages(List<T> items) {
    return cut(items, item -> item.getSerializedSize() + 5);
  }

  static List<Changes> ofChanges(Changes changes) {
    if (changes.getSerializedSize() <= BYTES) {
      return List.of(changes);
    }
    List<Changes> pieces = new ArrayList<>();
    cut(changes.getRemoveList(), id -> 10)
        .forEach(ids -> pieces.add(Changes.newBuilder().addAllRemove(ids).build()));
    cut(changes.getRemoveKeysList(), Batches::size)
        .forEach(keys -> pieces.add(Changes.newBuilder().addAllRemoveKeys(keys).build()));
    ofMessages(changes.getRemoveWhereList())
        .forEach(where -> pieces.add(Changes.newBuilder().addAllRemoveWhere(where).build()));
    ofMessages(changes.getPutList())
        .forEach(put -> pieces.add(Changes.newBuilder().addAllPut(put).build()));
    ofMessages(changes.getPatchList())
        .forEach(patch -> pieces.add(Changes.newBuilder().addAllPatch(patch).build()));
    ofMoves(changes.getMove())
        .forEach(moves -> pieces.add(Changes.newBuilder().setMove(moves).build()));
    return changes.hasTime()
        ? pieces.stream()
            .map(piece -> piece.toBuilder().setTime(changes.getTime()).build())
            .toList()
        : pieces;
  }

  private static List<Moves> ofMoves(Moves moves) {
    int count = moves.getIdsCount() + moves.getKeysCount();
    if (count == 0
        || (moves.getIdsCount() > 0 && moves.getKeysCount() > 0)
        || moves.getXyCount() == 0
        || moves.getXyCount() % count != 0
        || (moves.getOrientationsCount() != 0 && moves.getOrientationsCount() != 4L * count)
        || (moves.getObservedCount() != 0 && moves.getObservedCount() != count)
        || (moves.getRotationsCount() != 0 && moves.getRotationsCount() != count)) {
      // The node says what is wrong with it.
      return moves.equals(Moves.getDefaultInstance()) ? List.of() : List.of(moves);
    }
    long[] names =
        IntStream.range(0, count)
            .mapToLong(
                row ->
                    moves.getIdsCount() > 0 ? moves.getIds(row) : Shapes.idOf(moves.getKeys(row)))
            .toArray();
    int size = moves.getSerializedSize() / BYTES + 1;
    // Only within one write does a history keep a collider's several places, or a node sort its
    // fixes.
    boolean byName = hasRepeats(names);
    List<Moves.Builder> pieces = Stream.generate(Moves::newBuilder).limit(size).toList();
    for (int row = 0; row < count; row++) {
      long place =
          byName ? ((names[row] * 0x9E3779B97F4A7C15L) >>> 33) % size : (long) row * size / count;
      copy(moves, count, row, pieces.get((int) place));
    }
    return pieces.stream()
        .filter(piece -> piece.getXyCount() > 0)
        .map(piece -> moves.hasCreate() ? piece.setCreate(moves.getCreate()) : piece)
        .map(Moves.Builder::build)
        .toList();
  }

  private static boolean hasRepeats(long[] ids) {
    long[] sorted = ids.clone();
    Arrays.sort(sorted);
    return IntStream.range(1, sorted.length).anyMatch(i -> sorted[i] == sorted[i - 1]);
  }

  private static void copy(Moves from, int count, int row, Moves.Builder to) {
    if (from.getIdsCount() > 0) {
      to.addIds(from.getIds(row));
    } else {
      to.addKeys(from.getKeys(row));
    }
    int width = from.getXyCount() / count;
    for (int i = row * width; i < (row + 1) * width; i++) {
      to.addXy(from.getXy(i));
    }
    if (from.getObservedCount() > 0) {
      to.addObserved(from.getObserved(row));
    }
    if (from.getRotationsCount() > 0) {
      to.addRotations(from.getRotations(row));
    }
    if (from.getOrientationsCount() > 0) {
      to.addAllOrientations(from.getOrientationsList().subList(4 * row, 4 * row + 4));
    }
  }

  /** The report of a write, from those of its pieces. */
  static WriteReport sum(List<WriteReport> reports) {
    if (reports.size() == 1) {
      return reports.get(0);
    }
    WriteReport.Builder total = WriteReport.newBuilder();
    Map<Long, String> unknown = new TreeMap<>(Long::compareUnsigned);
    Map<Long, String> unmatched = new TreeMap<>(Long::compareUnsigned);
    Map<Long, String> stale = new TreeMap<>(Long::compareUnsigned);
    for (WriteReport report : reports) {
      gather(report.getUnknownIdsList(), report.getUnknownKeysList(), unknown);
      gather(report.getUnmatchedIdsList(), report.getUnmatchedKeysList(), unmatched);
      gather(report.getStaleIdsList(), report.getStaleKeysList(), stale);
      total
          .setRemovedCount(total.getRemovedCount() + report.getRemovedCount())
          .setOutsideCount(total.getOutsideCount() + report.getOutsideCount());
    }
    return total
        .addAllUnknownIds(unknown.keySet())
        .addAllUnknownKeys(keysOf(unknown))
        .addAllUnmatchedIds(unmatched.keySet())
        .addAllUnmatchedKeys(keysOf(unmatched))
        .addAllStaleIds(stale.keySet())
        .addAllStaleKeys(keysOf(stale))
        .build();
  }

  private static void gather(List<Long> ids, List<String> keys, Map<Long, String> named) {
    for (int i = 0; i < ids.size(); i++) {
      named.merge(
          ids.get(i),
          keys.isEmpty() ? "" : keys.get(i),
          (known, key) -> known.isEmpty() ? key : known);
    }
  }

  private static Collection<String> keysOf(Map<Long, String> named) {
    return named.values().stream().allMatch(String::isEmpty) ? List.of() : named.values();
  }

  static int size(String key) {
    return 3 * key.length() + 5;
  }

  static <T> List<List<T>> cut(List<T> items, ToIntFunction<T> size) {
    List<List<T>> pieces = new ArrayList<>();
    int from = 0;
    long bytes = 0;
    for (int i = 0; i < items.size(); i++) {
      bytes += size.applyAsInt(items.get(i));
      if (bytes >= BYTES || i == items.size() - 1) {
        pieces.add(items.subList(from, i + 1));
        from = i + 1;
        bytes = 0;
      }
    }
    return pieces;
  }
}
