package io.quadrat.client;

import com.google.protobuf.MessageLite;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Moves;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;

/** Cuts large requests into pieces that a node accepts, in the same order. */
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
        || moves.getXyCount() % count != 0
        || (moves.getOrientationsCount() != 0 && moves.getOrientationsCount() != 4L * count)
        || (moves.getRotationsCount() != 0 && moves.getRotationsCount() != count)) {
      // The node says what is wrong with it.
      return moves.equals(Moves.getDefaultInstance()) ? List.of() : List.of(moves);
    }
    int step = Math.max(1, (int) ((long) count * BYTES / moves.getSerializedSize()));
    List<Moves> pieces = new ArrayList<>();
    for (int from = 0; from < count; from += step) {
      int to = Math.min(count, from + step);
      pieces.add(
          Moves.newBuilder()
              .addAllIds(part(moves.getIdsList(), count, from, to))
              .addAllKeys(part(moves.getKeysList(), count, from, to))
              .addAllOrientations(part(moves.getOrientationsList(), count, from, to))
              .addAllXy(part(moves.getXyList(), count, from, to))
              .addAllRotations(part(moves.getRotationsList(), count, from, to))
              .build());
    }
    return pieces;
  }

  private static <T> List<T> part(List<T> column, int count, int from, int to) {
    int width = column.size() / count;
    return column.subList(from * width, to * width);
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
