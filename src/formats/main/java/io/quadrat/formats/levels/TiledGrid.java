package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.api.PlaneShapes;
import io.quadrat.v1.Shape;
import org.locationtech.jts.geom.util.AffineTransformation;

/** Where a Tiled map draws its cells and objects, in pixels. */
record TiledGrid(JsonNode map, String orientation, double width, double height) {
  static TiledGrid of(JsonNode map) {
    return new TiledGrid(
        map,
        map.path("orientation").asText("orthogonal"),
        TiledObjects.number(map, "tilewidth"),
        TiledObjects.number(map, "tileheight"));
  }

  boolean isIsometric() {
    return orientation.equals("isometric");
  }

  /** Whether neighbouring cells make a shape of four corners. */
  boolean isRegular() {
    return isIsometric() || orientation.equals("orthogonal");
  }

  /** An isometric map measures its objects along its slanted axes, in tile heights. */
  AffineTransformation slant() {
    return isIsometric()
        ? new AffineTransformation(width / height / 2, -width / height / 2, 0, 0.5, 0.5, 0)
        : new AffineTransformation();
  }

  /** Where a point of an object layer is drawn. */
  double[] pixel(double x, double y) {
    return isIsometric()
        ? new double[] {((x - y) / height + map.path("height").asDouble()) * width / 2, (x + y) / 2}
        : new double[] {x, y};
  }

  /** The top left corner of the box around a cell. */
  double[] corner(long column, long row) {
    if (isIsometric()) {
      double[] top = pixel((double) column * height, (double) row * height);
      return new double[] {top[0] - width / 2, top[1]};
    }
    if (isRegular()) {
      return new double[] {(double) column * width, (double) row * height};
    }
    double shift =
        (((staggersColumns() ? column : row) & 1) == 0)
                == map.path("staggerindex").asText().equals("even")
            ? 0.5
            : 0;
    return staggersColumns()
        ? new double[] {(double) column * (width + side()) / 2, ((double) row + shift) * height}
        : new double[] {((double) column + shift) * width, (double) row * (height + side()) / 2};
  }

  /** A block of cells. Unless the grid is regular, it is one cell. */
  Shape block(long column, long row, int columns, int rows, double[] offset) {
    double[] at = corner(column, row);
    double x = at[0] + offset[0];
    double y = at[1] + offset[1];
    if (isIsometric()) {
      double top = x + width / 2;
      return PlaneShapes.polygon(
          top,
          y,
          top + columns * width / 2,
          y + columns * height / 2,
          top + (columns - rows) * width / 2,
          y + (columns + rows) * height / 2,
          top - rows * width / 2,
          y + rows * height / 2);
    }
    if (isRegular()) {
      return PlaneShapes.rect(x, y, x + columns * width, y + rows * height);
    }
    double in = ((staggersColumns() ? width : height) - side()) / 2;
    return staggersColumns()
        ? PlaneShapes.polygon(
            x,
            y + height / 2,
            x + in,
            y,
            x + width - in,
            y,
            x + width,
            y + height / 2,
            x + width - in,
            y + height,
            x + in,
            y + height)
        : PlaneShapes.polygon(
            x + width / 2,
            y,
            x + width,
            y + in,
            x + width,
            y + height - in,
            x + width / 2,
            y + height,
            x,
            y + height - in,
            x,
            y + in);
  }

  /** The whole map. */
  io.quadrat.v1.Rect bounds() {
    long columns = map.path("width").asLong();
    long rows = map.path("height").asLong();
    double[] last = corner(columns - 1, rows - 1);
    double spare = isRegular() ? 1 : 1.5;
    return PlaneShapes.bounds(
        0,
        0,
        Math.max(1, (isIsometric() ? corner(columns - 1, 0)[0] : last[0]) + spare * width),
        Math.max(1, last[1] + spare * height));
  }

  private boolean staggersColumns() {
    return map.path("staggeraxis").asText().equals("x");
  }

  private double side() {
    return orientation.equals("hexagonal") ? map.path("hexsidelength").asDouble() : 0;
  }
}
