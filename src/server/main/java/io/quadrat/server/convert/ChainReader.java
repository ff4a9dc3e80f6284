package io.quadrat.server.convert;

import io.quadrat.geometry.parts.Chain;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Checks and converts rings and lines, on the plane and on the globe. */
record ChainReader(ShapeReader numbers) {
  /** A route may go round the globe this often. */
  private static final int MOST_TURNS = 10;

  double[] ring(io.quadrat.v1.Polygon ring) {
    BadField.unless(
        ring.getXyCount() % 2 == 0 && ring.getXyCount() >= 6,
        "xy",
        "must hold x and y for each of at least 3 vertices");
    return vertices(ring.getXyCount(), ring::getXy, 360);
  }

  Chain polygon(double[] ring) {
    return Chain.of(Chain.Form.POLYGON, ring, 0, numbers.geographic());
  }

  List<Chain> area(io.quadrat.v1.Area area) {
    BadField.unless(area.getPartsCount() > 0, "parts", "is empty");
    List<List<double[]>> parts = BadField.each("parts", area.getPartsList(), this::part);
    return IntStream.range(0, parts.size())
        .mapToObj(
            part -> {
              Chain chain =
                  Chain.area(
                      part == 0 ? Chain.Form.AREA : Chain.Form.MORE_AREA,
                      parts.get(part),
                      numbers.geographic());
              BadField.unless(
                  !chain.isTangled(),
                  "parts[" + part + "].holes",
                  "are too many or cross too often; cut the area into smaller parts");
              return chain;
            })
        .toList();
  }

  Chain path(io.quadrat.v1.Path path) {
    BadField.unless(
        path.getXyCount() % 2 == 0 && path.getXyCount() >= 2,
        "xy",
        "must hold x and y for each of at least 1 point");
    double[] xy = vertices(path.getXyCount(), path::getXy, 360 * MOST_TURNS);
    // A track that jumps from 179 to -179 has crossed the antimeridian. A whole turn is a line
    // around the globe.
    double turns = 0;
    for (int i = 2; numbers.geographic() && i < xy.length; i += 2) {
      double jump = path.getXy(i) - path.getXy(i - 2);
      boolean seam =
          Math.abs(jump) == 360 && xy.length > 4 && path.getXy(i + 1) == path.getXy(i - 1);
      turns -=
          (Math.abs(jump) > 180 && Math.abs(jump) < 360) || seam ? Math.copySign(360, jump) : 0;
      xy[i] += turns;
      BadField.unless(
          Math.abs(xy[i]) <= 360 * MOST_TURNS,
          "xy",
          "goes round the globe too often; cut it into several paths");
    }
    return Chain.of(
        Chain.Form.PATH, xy, numbers.size("radius", path.getRadius()), numbers.geographic());
  }

  private List<double[]> part(io.quadrat.v1.Area.Part part) {
    List<double[]> rings = new ArrayList<>();
    rings.add(BadField.in("outline", () -> ring(part.getOutline())));
    rings.addAll(BadField.each("holes", part.getHolesList(), this::ring));
    return rings;
  }

  private double[] vertices(int count, IntToDoubleFunction source, int mostLongitude) {
    if (!numbers.geographic()) {
      return numbers.coordinates("xy", count, source);
    }
    double[] xy = new double[count];
    for (int i = 0; i < xy.length; i++) {
      xy[i] = source.applyAsDouble(i);
      if (!(Math.abs(xy[i]) <= (i % 2 == 0 ? mostLongitude : 90))) {
        throw new BadField(
            "xy[" + i + "]",
            i % 2 == 0
                ? "the longitude "
                    + xy[i]
                    + " is not within -"
                    + mostLongitude
                    + " to "
                    + mostLongitude
                : "the latitude " + xy[i] + " is not within -90 to 90");
      }
    }
    return xy;
  }
}
