package io.quadrat.grid.registry;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.query.Figures;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;

/** Tries a batch's puts and moves on copies of their shapes, before any of it is applied. */
record MoveTrial(ColliderTable stored, Changes changes) {
  /** So many moves are quick, whatever their shapes. */
  private static final int FEW = 256;

  /** Does the costly part of the moves once, as it cannot be stopped when they are applied. */
  void rehearse() {
    if (changes.moved().length <= FEW
        || (stored.rows().onlyPoints() && changes.put().onlyPoints())) {
      return;
    }
    ColliderTable put = ColliderTable.of(changes.put());
    for (int move = 0; move < changes.moved().length; move++) {
      ColliderTable from = put.find(changes.moved()[move]) >= 0 ? put : stored;
      int row = from.find(changes.moved()[move]);
      Composite parts = row < 0 ? null : Figures.compositeOf(from.rows().body(row));
      if (parts != null && (parts.pose().isTurned() || changes.rotations().length > 0)) {
        Deadline.checkpoint();
        changes.afterMove(move, from.rows().shape(row));
      }
    }
  }

  /** How many more bytes the copies of shapes in several cells would take afterwards, at most. */
  long growthOf(CellCopies copies) {
    Colliders all = stored.rows();
    ColliderTable put = ColliderTable.of(changes.put());
    LongSet counted = new LongOpenHashSet();
    long growth = 0;
    for (int i = 0; i < changes.put().size() + changes.moved().length; i++) {
      Deadline.checkpoint();
      int move = i - changes.put().size();
      long id = move < 0 ? changes.put().id(i) : changes.moved()[move];
      int old = stored.find(id);
      if (old >= 0 && counted.add(id)) {
        growth -= copies.weigh(all.body(old), all, old);
      }
      int fresh = move < 0 ? i : put.find(id);
      Colliders of = move < 0 ? changes.put() : fresh >= 0 ? put.rows() : all;
      int row = fresh >= 0 ? fresh : old;
      Shape body = row < 0 ? null : of.body(row);
      growth +=
          copies.weigh(move < 0 || body == null ? body : changes.afterMove(move, body), of, row);
    }
    return growth;
  }
}
