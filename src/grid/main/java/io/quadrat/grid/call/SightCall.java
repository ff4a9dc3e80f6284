package io.quadrat.grid.call;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.search.Sight;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A batch in which some queries have a sight. One round fetches the candidates in each cone, along
 * with the other queries, and a second casts a ray to each. Both are plain searches, so layouts and
 * the past need nothing more. A query with a limit starts with a few candidates, and asks again for
 * more while too few are seen.
 */
final class SightCall {
  /** How many times more candidates each further round asks for. */
  private static final int GROWTH = 4;

  /** About what a ray takes, with its place in a round. */
  private static final int BYTES_A_RAY = 320;

  private final Coordinator call;
  private final List<Query> queries;
  private final double @Nullable [] times;
  private final Hits[] results;

  /** Rays with the same filter travel as one run. */
  private final Map<Integer, Filter> byLayers = new HashMap<>();

  /**
   * The candidates of the query at a place.
   *
   * @param rows those in its cone
   * @param firstRay the place of the first one's ray in its round, or -1 if nothing can hide them
   */
  private record Candidates(int place, Hits found, IntArrayList rows, int firstRay) {}

  SightCall(Coordinator call, List<Query> queries, double @Nullable [] times) {
    this.call = call;
    this.queries = queries;
    this.times = times;
    results = new Hits[queries.size()];
  }

  CompletableFuture<List<Hits>> run() {
    return fetch(IntStream.range(0, queries.size()).toArray(), 1);
  }

  /** Asks for so many times as many candidates as at first. */
  private CompletableFuture<List<Hits>> fetch(int[] places, long scale) {
    List<Query> asked = Arrays.stream(places).mapToObj(at -> candidates(at, scale)).toList();
    return BatchCall.search(call, asked, timesOf(places))
        .thenCompose(found -> look(places, found, scale));
  }

  private Query candidates(int place, long scale) {
    Query query = queries.get(place);
    return query.sight() == null
        ? query
        : new Query(
            query.mode(),
            query.region(),
            query.reach(),
            most(query, scale),
            query.ordered() && !query.onlyCounts(),
            Query.Detail.OBSTACLES,
            query.filter(),
            query.sight());
  }

  private static int most(Query query, long scale) {
    return (int) Math.min(Query.NO_LIMIT, scale * (2.0 * query.limit() + 2));
  }

  private CompletableFuture<List<Hits>> look(int[] places, List<Hits> found, long scale) {
    List<Candidates> all = new ArrayList<>();
    List<Query> rays = new ArrayList<>();
    IntArrayList owners = new IntArrayList();
    for (int i = 0; i < places.length; i++) {
      if (queries.get(places[i]).sight() == null) {
        results[places[i]] = found.get(i);
      } else {
        all.add(aim(places[i], found.get(i), rays));
        while (owners.size() < rays.size()) {
          owners.add(places[i]);
        }
      }
    }
    CompletableFuture<List<Hits>> blocked =
        rays.isEmpty()
            ? completedFuture(List.of())
            : BatchCall.search(call, rays, timesOf(owners.toIntArray()));
    return blocked.thenCompose(answers -> judge(all, answers, scale));
  }

  /** Adds a ray for each candidate in the cone. A cell of the release before ignores the cone. */
  private Candidates aim(int place, Hits found, List<Query> rays) {
    Query query = queries.get(place);
    Sight sight = requireNonNull(query.sight());
    Colliders colliders = found.colliders();
    IntArrayList rows = new IntArrayList(found.count());
    for (int row = 0; colliders != null && row < colliders.size(); row++) {
      Deadline.checkpoint();
      if (query.faces(colliders, row)) {
        rows.add(row);
      }
    }
    if (sight.blockers() == 0 || colliders == null) {
      return new Candidates(place, found, rows, -1);
    }
    call.take((long) BYTES_A_RAY * rows.size());
    Filter blockers = blockers(sight);
    Shape eye = eyeOf(query.region());
    for (int i = 0; i < rows.size(); i++) {
      int row = rows.getInt(i);
      boolean blocks = (colliders.attributes(row).layers() & sight.blockers()) != 0;
      rays.add(
          ray(eye, colliders.shape(row), blocks ? blockers.without(colliders.id(row)) : blockers));
    }
    return new Candidates(place, found, rows, rays.size() - rows.size());
  }

  private Filter blockers(Sight sight) {
    Filter onLayers =
        byLayers.computeIfAbsent(
            sight.blockers(),
            layers -> new Filter(layers, Filter.ALL_KINDS, List.of(), new long[0]));
    return sight.viewer() == null ? onLayers : onLayers.without(sight.viewer());
  }

  private Shape eyeOf(Region region) {
    return call.settings().dimensions() == 3
        ? Ball.at(new Vec(region.x(), region.y(), region.z()), 0)
        : new Point(region.x(), region.y());
  }

  private static Query ray(Shape eye, Shape target, Filter blockers) {
    return new Query(
        Query.Mode.EXACT,
        new Sweep(eye, target.centre().minus(eye.centre()), false),
        Double.POSITIVE_INFINITY,
        1,
        false,
        Query.Detail.ANY,
        blockers);
  }

  private CompletableFuture<List<Hits>> judge(
      List<Candidates> all, List<Hits> blocked, long scale) {
    IntArrayList open = new IntArrayList();
    for (Candidates each : all) {
      Query query = queries.get(each.place);
      IntArrayList seen = new IntArrayList();
      for (int i = 0; i < each.rows.size() && seen.size() < query.limit(); i++) {
        if (each.firstRay < 0 || blocked.get(each.firstRay + i).count() == 0) {
          seen.add(each.rows.getInt(i));
        }
      }
      if (seen.size() < query.limit() && each.found.count() == most(query, scale)) {
        open.add(each.place);
      } else {
        results[each.place] = hitsOf(query, each.found, seen.toIntArray());
      }
    }
    return open.isEmpty() ? completedFuture(finish()) : fetch(open.toIntArray(), GROWTH * scale);
  }

  private Hits hitsOf(Query query, Hits found, int[] seen) {
    if (seen.length == 0 || query.onlyCounts()) {
      return Hits.counted(seen.length);
    }
    Hits hits = Hits.of(query, requireNonNull(found.colliders()).pick(seen), null);
    call.take(hits.bytes(query));
    return hits;
  }

  private List<Hits> finish() {
    long size = Arrays.stream(results).mapToLong(hits -> hits.ids().length).sum();
    if (size > call.host().limits().hits()) {
      throw call.host().limits().tooManyHits();
    }
    return Arrays.asList(results);
  }

  private double @Nullable [] timesOf(int[] places) {
    double[] all = times;
    return all == null ? null : Arrays.stream(places).mapToDouble(place -> all[place]).toArray();
  }
}
