package io.quadrat.grid.store;

import io.quadrat.grid.codec.ColliderCodec;
import io.quadrat.grid.codec.Input;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.time.History;
import io.quadrat.index.time.Track;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The statements on a history that a registry leaves for its successor. Its pages lie beside the
 * registry's own. Page 0 is written last, and has the ticks and the number of further pages, which
 * hold the tracks.
 */
record HistoryTable(Sql sql) {
  private static final int TARGET_BYTES = 2 << 20;

  static Address.OfRegistry beside(Address.OfRegistry registry) {
    return new Address.OfRegistry(registry.world(), ~registry.index());
  }

  /** Null unless it is whole. */
  History.@Nullable Contents load(Address.OfRegistry registry) throws SQLException {
    Head head = head(registry);
    if (head == null) {
      return null;
    }
    List<Track.Contents> tracks = new ArrayList<>();
    for (long number = 1; number <= head.pages; number++) {
      if (!read(registry, number, tracks::add)) {
        return null;
      }
    }
    return new History.Contents(head.times, tracks);
  }

  record Head(double[] times, long pages) {}

  @Nullable Head head(Address.OfRegistry registry) throws SQLException {
    Input in = open(registry, 0);
    return in == null ? null : new Head(in.getDoubles(), in.getLong());
  }

  void write(Address.OfRegistry registry, Head head) throws SQLException {
    replace(registry, 0, Pages.sealed(out -> out.putDoubles(head.times).putLong(head.pages)));
  }

  /** Takes about a page of them, or all. */
  void write(Address.OfRegistry registry, long number, Iterator<Track.Contents> tracks, boolean all)
      throws SQLException {
    replace(
        registry,
        number,
        Pages.sealed(
            out -> {
              while (tracks.hasNext() && (all || out.size() < TARGET_BYTES)) {
                Track.Contents track = tracks.next();
                ColliderCodec.writeRow(out, Colliders.of(List.of(track.base())), 0);
                out.putDouble(track.born()).putDouble(track.died()).putDoubles(track.samples());
              }
            }));
  }

  /** Returns false if there is no such page. */
  boolean read(Address.OfRegistry registry, long number, Consumer<Track.Contents> each)
      throws SQLException {
    Input in = open(registry, number);
    while (in != null && in.hasMore()) {
      Colliders base = new Colliders(1);
      ColliderCodec.readRow(in, base);
      each.accept(new Track.Contents(base.get(0), in.getDouble(), in.getDouble(), in.getDoubles()));
    }
    return in != null;
  }

  Ack delete(Address.OfRegistry registry, long number) throws SQLException {
    sql.update(
        "DELETE FROM quadrat_page WHERE world = ? AND registry = ? AND page = ?",
        registry.world(),
        beside(registry).index(),
        number);
    return Ack.DONE;
  }

  private void replace(Address.OfRegistry registry, long number, byte[] page) throws SQLException {
    delete(registry, number);
    new PageTable(sql).insert(beside(registry), number, page);
  }

  private @Nullable Input open(Address.OfRegistry registry, long number) throws SQLException {
    byte[] page = new PageTable(sql).read(beside(registry), number, 1).get(number);
    return page == null ? null : Pages.open(page);
  }
}
