package io.quadrat.grid.wire;

import io.quadrat.index.Filter;
import io.quadrat.index.Hits;
import io.quadrat.index.Query;
import java.util.List;

/** Queries and hits. A tick sends thousands of each, which is too many for reflection. */
final class SearchCodec {
  private static final List<Query.Mode> MODES = List.of(Query.Mode.values());
  private static final List<Query.Detail> DETAILS = List.of(Query.Detail.values());

  private SearchCodec() {}

  static void writeQuery(Output out, Query query, RecordCodec records) {
    RegionCodec.write(out.putByte(MODES.indexOf(query.mode())), query.region());
    out.putDouble(query.reach())
        .putInt(query.limit())
        .putBoolean(query.ordered())
        .putByte(DETAILS.indexOf(query.detail()));
    out.putBoolean(query.filter().keepsAll());
    if (!query.filter().keepsAll()) {
      records.write(out, query.filter());
    }
  }

  static Query readQuery(Input in, RecordCodec records) {
    return new Query(
        MODES.get(in.getByte()),
        RegionCodec.read(in),
        in.getDouble(),
        in.getInt(),
        in.getBoolean(),
        DETAILS.get(in.getByte()),
        in.getBoolean() ? Filter.NONE : (Filter) records.read(in));
  }

  static void writeHits(Output out, Hits hits) {
    out.putInt(hits.count()).putLongs(hits.ids()).putBoolean(hits.ranks() != null);
    if (hits.ranks() != null) {
      out.putDoubles(hits.ranks());
    }
    out.putBoolean(hits.colliders() != null);
    if (hits.colliders() != null) {
      ColliderCodec.write(out, hits.colliders());
    }
  }

  static Hits readHits(Input in) {
    return new Hits(
        in.getInt(),
        in.getLongs(),
        in.getBoolean() ? in.getDoubles() : null,
        in.getBoolean() ? ColliderCodec.read(in) : null);
  }
}
