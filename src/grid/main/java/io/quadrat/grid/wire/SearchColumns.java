package io.quadrat.grid.wire;

import io.quadrat.geometry.Cone;
import io.quadrat.geometry.Vec;
import io.quadrat.grid.codec.Input;
import io.quadrat.grid.codec.RegionCodec;
import io.quadrat.grid.protocol.CellProtocol.Found;
import io.quadrat.grid.protocol.CellProtocol.Reading;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.search.HitList;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.search.Sight;
import io.quadrat.wire.CellWire;
import io.quadrat.wire.CellWire.Search.Run;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.nio.DoubleBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Queries and hits. A tick sends thousands of each, so they go as columns, with no message for
 * each.
 */
final class SearchColumns {
  private static final int HAS_IDS = 1;
  private static final int HAS_RANKS = 2;
  private static final int HAS_COLLIDERS = 4;
  private static final int HAS_KEYS = 8;
  private static final EnumTable<Query.Mode, Run.Mode> MODES =
      new EnumTable<>(
          Map.of(
              Query.Mode.EXACT,
              Run.Mode.EXACT,
              Query.Mode.BOUNDING_BOXES,
              Run.Mode.BOUNDING_BOXES,
              Query.Mode.NEAREST,
              Run.Mode.NEAREST,
              Query.Mode.WITHIN,
              Run.Mode.WITHIN));
  private static final EnumTable<Query.Detail, Run.Detail> DETAILS =
      new EnumTable<>(
          Map.of(
              Query.Detail.IDS,
              Run.Detail.IDS,
              Query.Detail.COLLIDERS,
              Run.Detail.COLLIDERS,
              Query.Detail.KEYS,
              Run.Detail.KEYS,
              Query.Detail.OBSTACLES,
              Run.Detail.OBSTACLES,
              Query.Detail.COUNT,
              Run.Detail.COUNT,
              Query.Detail.ANY,
              Run.Detail.ANY));

  private SearchColumns() {}

  static CellWire.Search write(List<Query> queries) {
    CellWire.Search.Builder out = CellWire.Search.newBuilder();
    int first = 0;
    for (int next = 1; next <= queries.size(); next++) {
      if (next == queries.size() || !isSameRun(queries.get(first), queries.get(next))) {
        out.addRuns(run(queries.get(first), next - first));
        first = next;
      }
    }
    return out.setCones(Columns.of(cones(queries)))
        .setRegions(
            Columns.flat(flat -> queries.forEach(query -> RegionCodec.write(flat, query.region()))))
        .build();
  }

  private static double[] cones(List<Query> queries) {
    DoubleArrayList cones = new DoubleArrayList(0);
    for (Query query : queries) {
      if (query.sight() != null) {
        Cone cone = query.sight().cone();
        Vec axis = cone.axis();
        cones.addElements(
            cones.size(), new double[] {axis.x(), axis.y(), axis.z(), cone.cos(), cone.sin()});
      }
    }
    return cones.toDoubleArray();
  }

  private static Sight nextSight(DoubleBuffer cones) {
    Vec axis = new Vec(cones.get(), cones.get(), cones.get());
    return new Sight(new Cone(axis, cones.get(), cones.get()), 0, null);
  }

  static List<Query> read(CellWire.Search in) {
    DoubleBuffer cones = Columns.view(in.getCones()).asDoubleBuffer();
    Input regions = Columns.input(in.getRegions());
    List<Query> queries = new ArrayList<>();
    for (Run run : in.getRunsList()) {
      Query.Mode mode = MODES.read(run.getMode());
      Query.Detail detail = DETAILS.read(run.getDetail());
      Filter filter = run.hasFilter() ? Values.read(run.getFilter()) : Filter.NONE;
      for (int i = 0; i < run.getCount(); i++) {
        queries.add(
            new Query(
                mode,
                RegionCodec.read(regions),
                run.getReach(),
                run.getLimit(),
                run.getOrdered(),
                detail,
                filter,
                run.getHasCone() ? nextSight(cones) : null));
      }
    }
    regions.end();
    return queries;
  }

  static CellWire.Found writeFound(Found found) {
    return writeHits(found.hits()).setReading(writeReading(found.reading())).build();
  }

  static CellWire.Found.Builder writeHits(HitList all) {
    int[] counts = new int[all.size()];
    byte[] parts = new byte[all.size()];
    int listed = 0;
    for (int i = 0; i < counts.length; i++) {
      listed += all.count(i);
    }
    DoubleArrayList ranks = new DoubleArrayList(0);
    Colliders colliders = new Colliders(0);
    List<String> keys = new ArrayList<>();
    for (int i = 0; i < counts.length; i++) {
      counts[i] = all.count(i);
      parts[i] = (byte) (counts[i] == 0 ? 0 : HAS_IDS);
      if (all.isPlain(i)) {
        continue;
      }
      Hits hits = all.get(i);
      counts[i] = hits.count();
      if (hits.ranks() != null) {
        parts[i] |= HAS_RANKS;
        ranks.addElements(ranks.size(), hits.ranks(), 0, hits.ids().length);
      }
      if (hits.keys() != null) {
        parts[i] |= HAS_KEYS;
        keys.addAll(Arrays.asList(hits.keys()));
      }
      if (hits.colliders() != null) {
        parts[i] |= HAS_COLLIDERS;
        colliders.addAll(hits.colliders());
      }
    }
    return CellWire.Found.newBuilder()
        .setCounts(Columns.of(counts))
        .setParts(Columns.of(parts))
        .setIds(Columns.ofIds(all.allIds(listed), listed))
        .setRanks(Columns.of(ranks.toDoubleArray()))
        .addAllKeys(keys)
        .setColliders(Values.write(colliders));
  }

  static Found readFound(CellWire.Found in) {
    return new Found(readHits(in), readReading(in.getReading()));
  }

  static HitList readHits(CellWire.Found in) {
    int[] counts = Columns.ints(in.getCounts());
    byte[] parts = in.getParts().toByteArray();
    long[] column = Columns.ids(in.getIds());
    LongBuffer allIds = LongBuffer.wrap(column);
    DoubleBuffer allRanks = Columns.view(in.getRanks()).asDoubleBuffer();
    Colliders allColliders = Values.read(in.getColliders());
    HitList all = new HitList(counts.length, column);
    int row = 0;
    int key = 0;
    for (int i = 0; i < counts.length; i++) {
      if (parts[i] == HAS_IDS) {
        all.add(allIds, counts[i]);
        continue;
      }
      long[] ids = new long[(parts[i] & HAS_IDS) == 0 ? 0 : counts[i]];
      allIds.get(ids);
      double[] ranks = (parts[i] & HAS_RANKS) == 0 ? null : new double[ids.length];
      if (ranks != null) {
        allRanks.get(ranks);
      }
      Colliders colliders = (parts[i] & HAS_COLLIDERS) == 0 ? null : new Colliders(ids.length);
      while (colliders != null && colliders.size() < ids.length) {
        colliders.add(allColliders, row++);
      }
      String[] keys =
          (parts[i] & HAS_KEYS) == 0
              ? null
              : in.getKeysList().subList(key, key + ids.length).toArray(String[]::new);
      key += keys == null ? 0 : keys.length;
      all.add(new Hits(counts[i], ids, ranks, colliders, keys));
    }
    return all;
  }

  static CellWire.Reading writeReading(Reading reading) {
    return CellWire.Reading.newBuilder()
        .setVersions(Columns.of(reading.versions()))
        .setCrossings(Columns.of(reading.crossings()))
        .build();
  }

  static Reading readReading(CellWire.Reading in) {
    return new Reading(Columns.longs(in.getVersions()), Columns.longs(in.getCrossings()));
  }

  private static boolean isSameRun(Query a, Query b) {
    return a.mode() == b.mode()
        && a.reach() == b.reach()
        && a.limit() == b.limit()
        && a.ordered() == b.ordered()
        && a.detail() == b.detail()
        && (a.sight() == null) == (b.sight() == null)
        && a.filter().equals(b.filter());
  }

  private static Run run(Query query, int count) {
    Run.Builder run =
        Run.newBuilder()
            .setCount(count)
            .setMode(MODES.write(query.mode()))
            .setReach(query.reach())
            .setLimit(query.limit())
            .setOrdered(query.ordered())
            .setHasCone(query.sight() != null)
            .setDetail(DETAILS.write(query.detail()));
    return (query.filter().keepsAll() ? run : run.setFilter(Values.write(query.filter()))).build();
  }
}
