package io.quadrat.grid.registry;

import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.RegistryProtocol.Slice;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The cells that wait for a slice. They start in crowds, and one pass serves them all. */
final class SliceRequests {
  private final Map<Integer, List<Reply<Slice>>> byPath = new HashMap<>();

  boolean isEmpty() {
    return byPath.isEmpty();
  }

  void add(int path, Reply<Slice> reply) {
    byPath.computeIfAbsent(path, first -> new ArrayList<>()).add(reply);
  }

  void serve(DeltaBuilder deltas) {
    if (!isEmpty()) {
      deltas
          .slices(byPath.keySet())
          .forEach(
              (path, slice) ->
                  byPath.getOrDefault(path, List.of()).forEach(reply -> reply.send(slice)));
      byPath.clear();
    }
  }

  void refuse(Refusal reason) {
    byPath.values().forEach(replies -> replies.forEach(reply -> reply.refuse(reason)));
    byPath.clear();
  }
}
