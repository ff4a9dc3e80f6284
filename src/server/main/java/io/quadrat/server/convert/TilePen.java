package io.quadrat.server.convert;

import com.google.protobuf.Value;
import io.quadrat.clustering.Projection;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.draw.Drawing;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Rings;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.operation.overlayng.RingClipper;

/**
 * Draws lines and polygons on one tile of the map: cut to it and a buffer, and rounded to its grid.
 */
public final class TilePen {
  private static final double BUFFER = 1.0 / 32;

  /** An edge that is straight in latitude bends on the map, so a long one is drawn in steps. */
  private static final int STEPS_A_TILE = 16;

  private final Projection projection;
  private final double side;
  private final int column;
  private final int row;
  private final Rect window;

  public TilePen(Projection projection, int zoom, int column, int row) {
    this.projection = projection;
    this.column = column;
    this.row = row;
    side = 1 << zoom;
    window =
        projection.inWorld(
            new Rect(column / side, row / side, (column + 1) / side, (row + 1) / side)
                .grown(BUFFER / side));
  }

  /** What it shows of the world. */
  public Rect window() {
    return window;
  }

  public void draw(
      long id, Drawing drawing, VectorTile.Layer layer, Map<String, Value> properties) {
    List<Coordinate> points = new ArrayList<>();
    List<int[]> lines = new ArrayList<>();
    List<List<int[]>> polygons = new ArrayList<>();
    for (int turn : projection.geographic() ? new int[] {-360, 0, 360} : new int[] {0}) {
      for (double[] point : drawing.points()) {
        points.addAll(isNear(point, turn) ? coordinates(point, turn, 0) : List.of());
      }
      for (double[] line : drawing.lines()) {
        addLine(isNear(line, turn) ? coordinates(line, turn, 0) : List.of(), lines);
      }
      for (List<double[]> polygon : drawing.polygons()) {
        polygons.add(clipped(polygon, turn));
      }
    }
    int[] places =
        points.stream().flatMapToInt(point -> Arrays.stream(onGrid(List.of(point)))).toArray();
    layer.add(
        id, VectorTile.Kind.POINTS, points.isEmpty() ? List.of() : List.of(places), properties);
    layer.add(id, VectorTile.Kind.LINES, lines, properties);
    layer.add(id, VectorTile.Kind.RINGS, TileRings.of(polygons), properties);
  }

  private boolean isNear(double[] xy, int turn) {
    Rect box = Rings.bounds(xy);
    return window.overlaps(box.movedTo(box.x() + turn, box.y()));
  }

  private List<int[]> clipped(List<double[]> polygon, int turn) {
    RingClipper clipper =
        new RingClipper(new Envelope(window.minX(), window.maxX(), window.minY(), window.maxY()));
    return polygon.stream()
        .map(
            ring ->
                isNear(ring, turn)
                    ? clipper.clip(coordinates(ring, turn, 1).toArray(Coordinate[]::new))
                    : new Coordinate[0])
        .map(ring -> onGrid(Arrays.asList(ring)))
        .toList();
  }

  /** By Liang and Barsky's method. A line that leaves the window and comes back is several. */
  private void addLine(List<Coordinate> line, List<int[]> lines) {
    List<Coordinate> run = new ArrayList<>();
    for (int i = 1; i < line.size(); i++) {
      Coordinate a = line.get(i - 1);
      Coordinate b = line.get(i);
      double[] inside = {0, 1};
      narrow(inside, a.x, b.x, window.minX(), window.maxX());
      narrow(inside, a.y, b.y, window.minY(), window.maxY());
      if (inside[0] <= inside[1]) {
        Arrays.stream(inside)
            .forEach(
                share ->
                    run.add(new Coordinate(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y))));
      }
      if (!run.isEmpty() && (inside[1] < 1 || i == line.size() - 1)) {
        Optional.of(onGrid(run)).filter(drawn -> drawn.length > 2).ifPresent(lines::add);
        run.clear();
      }
    }
  }

  private static void narrow(double[] shares, double from, double to, double least, double most) {
    if (from == to) {
      shares[1] = from < least || from > most ? -1 : shares[1];
      return;
    }
    shares[0] = Math.max(shares[0], ((to > from ? least : most) - from) / (to - from));
    shares[1] = Math.min(shares[1], ((to > from ? most : least) - from) / (to - from));
  }

  private int[] onGrid(List<Coordinate> line) {
    IntArrayList grid = new IntArrayList();
    for (int i = 0; i < line.size(); i++) {
      Coordinate from = line.get(Math.max(0, i - 1));
      Coordinate to = line.get(i);
      int steps =
          projection.geographic() && from.x != to.x
              ? 1 + (int) (STEPS_A_TILE * Math.abs(to.y - from.y) / window.height())
              : 1;
      for (int step = 1; step <= steps; step++) {
        Point at =
            projection.onMap(
                new Point(
                    from.x + (to.x - from.x) * step / steps,
                    from.y + (to.y - from.y) * step / steps));
        int x = (int) Math.round((at.x() * side - column) * VectorTile.EXTENT);
        int y = (int) Math.round((at.y() * side - row) * VectorTile.EXTENT);
        if (grid.isEmpty() || x != grid.getInt(grid.size() - 2) || y != grid.topInt()) {
          grid.add(x);
          grid.add(y);
        }
      }
    }
    return grid.toIntArray();
  }

  private static List<Coordinate> coordinates(double[] xy, int turn, int closing) {
    return IntStream.range(0, xy.length / 2 + closing)
        .map(i -> 2 * i % xy.length)
        .mapToObj(i -> new Coordinate(xy[i] + turn, xy[i + 1]))
        .toList();
  }
}
