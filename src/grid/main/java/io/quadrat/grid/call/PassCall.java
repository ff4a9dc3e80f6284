package io.quadrat.grid.call;

import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.CellProtocol.FindPasses;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.contact.Contact;
import io.quadrat.index.time.Mover;
import io.quadrat.index.time.Passes;
import io.quadrat.index.tree.Layout;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Finds the pairs that pass through each other in a step. Each cell gets the movers whose ways
 * reach it.
 */
public record PassCall(Coordinator call, List<Mover> movers, @Nullable Shape region) {
  private static final int BYTES_A_PASS = 128;

  /** For each pair, the share of the step at which it first touched. */
  public record Passed(Map<Contact, Double> shares, Keys keys) {}

  public CompletableFuture<Passed> run(boolean withKeys) {
    return call.attempt(this::ask)
        .thenApply(
            parts -> {
              Map<Contact, Double> all = new HashMap<>();
              Keys keys = new Keys();
              for (Passes.Found part : parts) {
                call.take((long) BYTES_A_PASS * part.shares().length);
                if (withKeys) {
                  keys.putAll(part.keys());
                }
                for (int i = 0; i < part.shares().length; i++) {
                  all.put(
                      new Contact(part.pairs()[2 * i], part.pairs()[2 * i + 1]), part.shares()[i]);
                }
              }
              if (all.size() > call.host().limits().contacts()) {
                throw call.host().limits().tooManyContacts();
              }
              return new Passed(all, keys);
            });
  }

  private CompletableFuture<List<Passes.Found>> ask(View view) {
    Layout layout = view.layout();
    Int2ObjectOpenHashMap<List<Mover>> byCell = new Int2ObjectOpenHashMap<>();
    IntArrayList cells = new IntArrayList();
    long visits = 0;
    for (Mover mover : movers) {
      Deadline.checkpoint();
      cells.clear();
      if (layout.bounds().overlaps(mover.box())) {
        layout.cellsOf(mover.box(), cells);
      }
      visits += cells.size();
      if (visits > call.host().limits().hits()) {
        throw Refusal.exhausted(
            "the cells that these moves sweep are "
                + Limits.past("hits", call.host().limits().hits())
                + "; put what goes far, as a put sweeps nothing");
      }
      for (int i = 0; i < cells.size(); i++) {
        byCell.computeIfAbsent(cells.getInt(i), first -> new ArrayList<>()).add(mover);
      }
    }
    int[] asked = byCell.keySet().toIntArray();
    return call.host()
        .messenger()
        .each(
            asked.length,
            i ->
                call.read(
                    view.spec().cell(asked[i]),
                    reply -> new FindPasses(byCell.get(asked[i]), region, reply)));
  }
}
