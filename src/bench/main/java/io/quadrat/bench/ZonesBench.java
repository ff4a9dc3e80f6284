package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.cli.files.Loader;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.index.contact.Contact;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Polygon;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.prep.PreparedGeometry;
import org.locationtech.jts.geom.prep.PreparedGeometryFactory;
import org.locationtech.jts.index.strtree.STRtree;

/** Places and vehicles among the polygons that a file has in the contiguous United States. */
final class ZonesBench {
  private static final GeometryFactory JTS = new GeometryFactory();
  private static final int PLACES = 50_000;
  private static final int VEHICLES = 100_000;

  /** About 30 m, in degrees. */
  private static final double STRIDE = 0.0003;

  private final STRtree tree = new STRtree();
  private final List<Collider> zones = new ArrayList<>();
  private final List<Collider> circles = new ArrayList<>();

  private record Zone(long id, PreparedGeometry geometry) {}

  private ZonesBench(Stream<Collider> loaded) {
    loaded.forEach(
        zone -> {
          Geometry geometry = geometry(zone.getShape());
          long id = VEHICLES + (long) zones.size();
          Coordinate middle = geometry.getCentroid().getCoordinate();
          double metres =
              Sphere.METRES_PER_DEGREE
                  * Math.sqrt(geometry.getArea() * Math.cos(Math.toRadians(middle.y)) / Math.PI);
          tree.insert(
              geometry.getEnvelopeInternal(),
              new Zone(id, PreparedGeometryFactory.prepare(geometry)));
          zones.add(Shapes.collider(id, zone.getShape()).setLayers(2).setMask(1).build());
          circles.add(
              Shapes.collider(id, Shapes.circle(middle.x, middle.y, metres))
                  .setLayers(2)
                  .setMask(1)
                  .build());
        });
  }

  static void run(Bench bench, String file) throws IOException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address());
        RawCalls calls = new RawCalls(List.of(node.address()));
        Source source = Source.of(file)) {
      new Loader(source, new LoadOptions(), bench::note, share -> {}).into(quadrat, "file");
      ZonesBench zones =
          new ZonesBench(
              quadrat
                  .world("file")
                  .scan(Selection.newBuilder().setRegion(Shapes.rect(-125, 24, -66, 50)).build()));
      zones.measure(bench, quadrat, calls);
    }
  }

  private void measure(Bench bench, Quadrat quadrat, RawCalls calls) {
    WorldClient fences = world(quadrat, "zones", zones);
    double[] places = places(PLACES);
    Contest.Queries ours =
        new Contest.Queries(
            calls,
            "zones",
            IntStream.range(0, PLACES)
                .mapToObj(
                    i -> Shapes.intersect(Shapes.point(places[2 * i], places[2 * i + 1])).build())
                .toList());
    Set<Contact> expected = holding(places);
    Contest.run(
        bench,
        "50,000 places in " + Words.count(zones.size(), "zone"),
        ours,
        "JTS prepared geometries in an STRtree",
        () -> locate(places, (place, zone) -> {}));
    List<QueryResult> results = ours.results();
    Contest.check(
        IntStream.range(0, PLACES)
            .boxed()
            .flatMap(i -> results.get(i).getIdsList().stream().map(zone -> new Contact(i, zone)))
            .collect(Collectors.toSet())
            .equals(expected),
        "the zones of the places");

    Collider.Builder vehicle = Shapes.collider(0, Shapes.point(0, 0)).setMask(2);
    try (Herd fenced = new Herd(quadrat, fences, vehicle, places(VEHICLES), STRIDE, xy -> xy);
        Herd circled =
            new Herd(
                quadrat,
                world(quadrat, "circles", circles),
                vehicle,
                places(VEHICLES),
                STRIDE,
                xy -> xy)) {
      Contest.run(
          bench,
          "Step of 100,000 vehicles among them",
          fenced,
          "among circles of the same areas",
          circled);
      Contest.check(fenced.contacts().equals(holding(fenced.xy)), "the zones of the vehicles");
    }
  }

  private Set<Contact> holding(double[] xy) {
    Set<Contact> pairs = new HashSet<>();
    locate(xy, (place, zone) -> pairs.add(new Contact(place, zone.id)));
    return pairs;
  }

  private void locate(double[] xy, BiConsumer<Integer, Zone> found) {
    for (int i = 0; i < xy.length / 2; i++) {
      int place = i;
      Geometry point = JTS.createPoint(new Coordinate(xy[2 * i], xy[2 * i + 1]));
      tree.query(
          point.getEnvelopeInternal(),
          item -> {
            if (((Zone) item).geometry.intersects(point)) {
              found.accept(place, (Zone) item);
            }
          });
    }
  }

  private static WorldClient world(Quadrat quadrat, String name, List<Collider> content) {
    WorldClient world =
        quadrat.create(
            World.newBuilder()
                .setName(name)
                .setSpace(Space.SPACE_GEOGRAPHIC)
                .setDurability(Durability.DURABILITY_RELAXED));
    world.put(content);
    return world;
  }

  private static double[] places(int count) {
    SplittableRandom random = new SplittableRandom(count);
    return IntStream.range(0, 2 * count)
        .mapToDouble(i -> i % 2 == 0 ? random.nextDouble(-125, -67) : random.nextDouble(25, 49))
        .toArray();
  }

  private static Geometry geometry(Shape shape) {
    if (!shape.hasPolygon() && !shape.hasArea()) {
      throw new IllegalArgumentException(
          "zones needs a file of polygons, and this one has a " + shape.getKindCase());
    }
    return shape.hasPolygon()
        ? JTS.createPolygon(ring(shape.getPolygon()))
        : JTS.buildGeometry(
            shape.getArea().getPartsList().stream()
                .map(
                    part ->
                        JTS.createPolygon(
                            ring(part.getOutline()),
                            part.getHolesList().stream()
                                .map(ZonesBench::ring)
                                .toArray(LinearRing[]::new)))
                .toList());
  }

  private static LinearRing ring(Polygon ring) {
    return JTS.createLinearRing(
        IntStream.rangeClosed(0, ring.getXyCount() / 2)
            .map(i -> 2 * i % ring.getXyCount())
            .mapToObj(i -> new Coordinate(ring.getXy(i), ring.getXy(i + 1)))
            .toArray(Coordinate[]::new));
  }
}
