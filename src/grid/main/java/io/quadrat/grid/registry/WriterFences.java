package io.quadrat.grid.registry;

import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.store.Save;
import io.quadrat.work.Deadline;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** For each writer that has given a write up, the least sequence that its writes must have. */
final class WriterFences {
  private final Map<Long, Fence> fences = new LinkedHashMap<>();
  private Map<Long, Long> unsaved = new HashMap<>();

  private record Fence(long sequence, Deadline keep) {}

  WriterFences(Map<Long, Long> stored) {
    stored.forEach(this::set);
  }

  /** Throws if a later write has overtaken this one. */
  void check(WriteStamp stamp) {
    stamp.requireAtLeast(sequenceOf(stamp.writer()));
  }

  /** Call once a write that passed the check has been applied. */
  void raise(WriteStamp stamp) {
    if (stamp.sequence() != sequenceOf(stamp.writer())) {
      set(stamp.writer(), stamp.sequence());
      unsaved.put(stamp.writer(), stamp.sequence());
    }
  }

  boolean isClean() {
    return unsaved.isEmpty();
  }

  /** Those raised since the last call, or all. */
  Map<Long, Long> take(boolean all) {
    Map<Long, Long> taken = unsaved;
    unsaved = new HashMap<>();
    if (all) {
      fences.forEach((writer, fence) -> taken.put(writer, fence.sequence));
    }
    return taken;
  }

  private long sequenceOf(long writer) {
    Fence fence = fences.isEmpty() ? null : fences.get(writer);
    return fence == null ? 0 : fence.sequence;
  }

  private void set(long writer, long sequence) {
    fences.remove(writer);
    fences.put(writer, new Fence(sequence, Deadline.after(Save.FENCES_LAST)));
    for (Iterator<Fence> oldest = fences.values().iterator(); oldest.next().keep.hasPassed(); ) {
      oldest.remove();
    }
  }
}
