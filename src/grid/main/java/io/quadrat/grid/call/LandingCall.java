package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Impact;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.query.Landing;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.work.Deadline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Works out how blocking casts meet their hits. For those that land corner on corner it fetches the
 * colliders at that point, in one more round, so that neither a limit nor a layout shows.
 */
final class LandingCall {
  private final Coordinator call;
  private final List<Query> queries;
  private final double @Nullable [] times;
  private final Map<Integer, List<Impact>> landed = new HashMap<>();
  private final List<Seam> seams = new ArrayList<>();

  /** One hit of the query at a place, with the box that its neighbours are in. */
  private record Seam(int place, Landing landing, Shape box, List<Impact> impacts, int hit) {}

  LandingCall(Coordinator call, List<Query> queries, double @Nullable [] times) {
    this.call = call;
    this.queries = queries;
    this.times = times;
  }

  /** Gives the impacts of each blocking cast whose hits are described, by its place. */
  CompletableFuture<Map<Integer, List<Impact>>> run(List<Hits> hits) {
    for (int place = 0; place < hits.size(); place++) {
      if (queries.get(place).region() instanceof Sweep cast && cast.isBlocking()) {
        Colliders met = hits.get(place).colliders();
        if (met != null) {
          Deadline.checkpoint();
          land(place, cast, met);
        }
      }
    }
    if (seams.isEmpty()) {
      return completedFuture(landed);
    }
    double[] all = times;
    return BatchCall.search(
            call,
            seams.stream().map(this::neighbours).toList(),
            all == null ? null : seams.stream().mapToDouble(seam -> all[seam.place]).toArray())
        .thenApply(this::join);
  }

  private void land(int place, Sweep cast, Colliders met) {
    List<Impact> impacts = new ArrayList<>(met.size());
    for (int hit = 0; hit < met.size(); hit++) {
      Deadline.checkpoint();
      Landing landing = new Landing(cast, met.shape(hit));
      impacts.add(landing.impact());
      Shape box = landing.seam();
      if (box != null) {
        seams.add(new Seam(place, landing, box, impacts, hit));
      }
    }
    landed.put(place, impacts);
  }

  private Query neighbours(Seam seam) {
    return new Query(
        Query.Mode.EXACT,
        seam.box,
        0,
        Query.NO_LIMIT,
        true,
        Query.Detail.OBSTACLES,
        queries.get(seam.place).filter());
  }

  private Map<Integer, List<Impact>> join(List<Hits> found) {
    for (int i = 0; i < seams.size(); i++) {
      Deadline.checkpoint();
      Seam seam = seams.get(i);
      Colliders near = found.get(i).colliders();
      if (near != null) {
        List<Shape> shapes = IntStream.range(0, near.size()).mapToObj(near::shape).toList();
        seam.impacts.set(seam.hit, seam.landing.among(shapes));
      }
    }
    return landed;
  }
}
