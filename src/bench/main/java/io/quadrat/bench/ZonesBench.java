package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.Words;
import io.quadrat.index.contact.Contact;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Durability;
import io.quadrat.v1.QueryResult;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Places and vehicles among the polygons that a file has in the contiguous United States. */
final class ZonesBench {

  private static final int PLACES = 50_000;
  private static final int VEHICLES = 100_000;

  /** About 30 m, in degrees. */
  private static final double STRIDE = 0.0003;

  private ZonesBench() {}

  static void run(Bench bench, String file) throws IOException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address());
        RawCalls calls = new RawCalls(List.of(node.address()))) {
      measure(bench, quadrat, calls, new Counties(bench, quadrat, file));
    }
  }

  private static void measure(Bench bench, Quadrat quadrat, RawCalls calls, Counties counties) {
    WorldClient fences =
        Counties.world(quadrat, "zones", Durability.DURABILITY_RELAXED, counties.zones);
    double[] places = Counties.places(PLACES);
    Contest.Queries ours =
        new Contest.Queries(
            calls,
            "zones",
            IntStream.range(0, PLACES)
                .mapToObj(
                    i -> Shapes.intersect(Shapes.point(places[2 * i], places[2 * i + 1])).build())
                .toList());
    Set<Contact> expected = counties.holding(places);
    Contest.run(
        bench,
        "50,000 places in " + Words.count(counties.zones.size(), "zone"),
        ours,
        "JTS prepared geometries in an STRtree",
        () -> counties.locate(places, (place, zone) -> {}));
    List<QueryResult> results = ours.results();
    Contest.check(
        IntStream.range(0, PLACES)
            .boxed()
            .flatMap(i -> results.get(i).getIdsList().stream().map(zone -> new Contact(i, zone)))
            .collect(Collectors.toSet())
            .equals(expected),
        "the zones of the places");

    Collider.Builder vehicle = Counties.vehicle();
    try (Herd fenced =
            new Herd(quadrat, fences, vehicle, Counties.places(VEHICLES), STRIDE, xy -> xy);
        Herd circled =
            new Herd(
                quadrat,
                Counties.world(quadrat, "circles", Durability.DURABILITY_RELAXED, counties.circles),
                vehicle,
                Counties.places(VEHICLES),
                STRIDE,
                xy -> xy)) {
      Contest.run(
          bench,
          "Step of 100,000 vehicles among them",
          fenced,
          "among circles of the same areas",
          circled);
      Contest.check(
          fenced.contacts().equals(counties.holding(fenced.xy)), "the zones of the vehicles");
    }
  }
}
