package io.quadrat.bench;

import io.quadrat.cli.files.Loader;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.index.contact.Contact;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Polygon;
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
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.prep.PreparedGeometry;
import org.locationtech.jts.geom.prep.PreparedGeometryFactory;
import org.locationtech.jts.index.strtree.STRtree;

/**
 * The polygons that a file has in the contiguous United States, as zones and in JTS, which checks
 * the answers.
 */
final class Counties {
  /** The ids before it are for vehicles. */
  private static final long FIRST_ID = 1_000_000;

  private static final GeometryFactory JTS = new GeometryFactory();

  final List<Collider> zones = new ArrayList<>();

  /** Of the same areas. */
  final List<Collider> circles = new ArrayList<>();

  private final STRtree tree = new STRtree();

  record Zone(long id, PreparedGeometry geometry) {}

  Counties(Bench bench, Quadrat quadrat, String file) throws IOException {
    try (Source source = Source.of(file)) {
      new Loader(source, new LoadOptions(), bench::note, share -> {}).into(quadrat, "file");
    }
    quadrat
        .world("file")
        .scan(Selection.newBuilder().setRegion(Shapes.rect(-125, 24, -66, 50)).build())
        .forEach(this::add);
  }

  static WorldClient world(
      Quadrat quadrat, String name, Durability durability, List<Collider> content) {
    WorldClient world =
        quadrat.create(
            World.newBuilder()
                .setName(name)
                .setSpace(Space.SPACE_GEOGRAPHIC)
                .setDurability(durability));
    world.put(content);
    return world;
  }

  /** It meets zones, and no other vehicle. */
  static Collider.Builder vehicle() {
    return Shapes.collider(0, Shapes.point(0, 0)).setMask(2);
  }

  private void add(Collider zone) {
    Geometry geometry = geometry(zone.getShape());
    long id = FIRST_ID + zones.size();
    Coordinate middle = geometry.getCentroid().getCoordinate();
    double metres =
        Sphere.METRES_PER_DEGREE
            * Math.sqrt(geometry.getArea() * Math.cos(Math.toRadians(middle.y)) / Math.PI);
    tree.insert(
        geometry.getEnvelopeInternal(), new Zone(id, PreparedGeometryFactory.prepare(geometry)));
    zones.add(Shapes.collider(id, zone.getShape()).setLayers(2).setMask(1).build());
    circles.add(
        Shapes.collider(id, Shapes.circle(middle.x, middle.y, metres))
            .setLayers(2)
            .setMask(1)
            .build());
  }

  Set<Contact> holding(double[] xy) {
    Set<Contact> pairs = new HashSet<>();
    locate(xy, (place, zone) -> pairs.add(new Contact(place, zone.id)));
    return pairs;
  }

  void locate(double[] xy, BiConsumer<Integer, Zone> found) {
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

  static double[] places(int count) {
    SplittableRandom random = new SplittableRandom(count);
    return IntStream.range(0, 2 * count)
        .mapToDouble(i -> i % 2 == 0 ? random.nextDouble(-125, -67) : random.nextDouble(25, 49))
        .toArray();
  }

  private static Geometry geometry(Shape shape) {
    if (!shape.hasPolygon() && !shape.hasArea()) {
      throw new IllegalArgumentException(
          "this needs a file of polygons, and this one has a " + shape.getKindCase());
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
                                .map(Counties::ring)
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
