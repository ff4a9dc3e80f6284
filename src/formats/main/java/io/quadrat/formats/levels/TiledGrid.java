package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Ascii;
import com.google.common.primitives.Doubles;
import io.quadrat.api.PlaneShapes;
import io.quadrat.formats.json.JsonText;
import io.quadrat.v1.Shape;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.util.AffineTransformation;

/** Where a Tiled map draws its cells and objects, in pixels. */
record TiledGrid(JsonNode map, String orientation, double width, double height) {

  static TiledGrid of(JsonNode map) {
    TiledGrid grid =
        new TiledGrid(
            map,
            map.path("orientation").asText("orthogonal"),
            TiledObjects.number(map, "tilewidth"),
            TiledObjects.number(map, "tileheight"));
    if (!grid.orientation.matches("orthogonal|isometric|oblique|staggered|hexagonal")) {
      throw new IllegalArgumentException(
          "\"" + Ascii.truncate(grid.orientation, 40, "...") + "\" is not a known orientation");
    }
    if (!(grid.width > 0 && grid.height > 0 && grid.width + grid.height < 1e6)) {
      throw new IllegalArgumentException("it needs a size for its tiles");
    }
    return grid;
  }

  /** The one cell in which a tile's collision shapes are drawn. */
  static TiledGrid ofTile(JsonNode grid) {
    return new TiledGrid(
        JsonText.MAPPER.createObjectNode().put("height", 1),
        grid.path("orientation").asText().equals("isometric") ? "isometric" : "orthogonal",
        TiledObjects.number(grid, "width"),
        TiledObjects.number(grid, "height"));
  }

  boolean isHexagonal() {
    return orientation.equals("hexagonal");
  }

  boolean isIsometric() {
    return orientation.equals("isometric");
  }

  /** Whether neighbouring cells make a shape of four corners. */
  boolean isRegular() {
    return !isHexagonal() && !orientation.equals("staggered");
  }

  /**
   * An isometric map measures its objects along its slanted axes, in tile heights. An oblique one
   * is sheared.
   */
  AffineTransformation slant() {
    if (isIsometric()) {
      return new AffineTransformation(width / height / 2, -width / height / 2, 0, 0.5, 0.5, 0);
    }
    return orientation.equals("oblique")
        ? new AffineTransformation(1, skew("x") / height, 0, skew("y") / width, 1, 0)
        : new AffineTransformation();
  }

  /** Turns what was slanted about an object's origin, and moves it to where that is drawn. */
  AffineTransformation place(JsonNode object) {
    double[] at = pixel(TiledObjects.number(object, "x"), TiledObjects.number(object, "y"));
    return TiledObjects.turn(TiledObjects.number(object, "rotation")).translate(at[0], at[1]);
  }

  /** Where a tile of this cell has its bottom left corner. */
  double[] foot(long column, long row) {
    if (isIsometric()) {
      double[] bottom = vertex(column + 1, row + 1);
      return new double[] {bottom[0] - width / 2, bottom[1]};
    }
    if (isRegular()) {
      return vertex(column, row + 1);
    }
    double[] corner = staggered(column, row);
    return new double[] {corner[0], corner[1] + 2 * slope(false) + side(false)};
  }

  /** A block of cells. Unless the grid is regular, it is one cell. */
  Shape block(long column, long row, int columns, int rows, double[] offset) {
    double[] xy = isRegular() ? outline(column, row, columns, rows) : hexagon(column, row);
    Arrays.setAll(xy, i -> xy[i] + offset[i % 2]);
    return isRegular() && !isIsometric() && slant().isIdentity()
        ? PlaneShapes.rect(xy[0], xy[1], xy[4], xy[5])
        : PlaneShapes.polygon(xy);
  }

  /** The whole map. */
  io.quadrat.v1.Rect bounds() {
    long columns = map.path("width").asLong();
    long rows = map.path("height").asLong();
    Envelope all = new Envelope(0, 1, 0, 1);
    if (isRegular()) {
      double[] xy = outline(0, 0, columns, rows);
      IntStream.range(0, 4).forEach(i -> all.expandToInclude(xy[2 * i], xy[2 * i + 1]));
    } else {
      double[] last = staggered(columns - 1, rows - 1);
      all.expandToInclude(last[0] + 1.5 * width, last[1] + 1.5 * height);
    }
    if (!(all.getDiameter() < 1e12)) {
      throw new IllegalArgumentException("its size is out of range");
    }
    return PlaneShapes.bounds(all.getMinX(), all.getMinY(), all.getMaxX(), all.getMaxY());
  }

  /** Where a point of an object layer is drawn. */
  private double[] pixel(double x, double y) {
    if (isIsometric()) {
      return new double[] {
        (x - y) / height * width / 2 + Math.floor(map.path("height").asDouble() * width / 2),
        (x + y) / 2
      };
    }
    return orientation.equals("oblique")
        ? new double[] {x + y / height * skew("x"), y + x / width * skew("y")}
        : new double[] {x, y};
  }

  /** Where the lines of a regular grid cross. */
  private double[] vertex(long column, long row) {
    return pixel((double) column * (isIsometric() ? height : width), (double) row * height);
  }

  private double[] outline(long column, long row, long columns, long rows) {
    return Doubles.concat(
        vertex(column, row),
        vertex(column + columns, row),
        vertex(column + columns, row + rows),
        vertex(column, row + rows));
  }

  /** The top left corner of the box around a staggered or hexagonal cell. */
  private double[] staggered(long column, long row) {
    int shift =
        (((staggersColumns() ? column : row) & 1) == 0)
                == map.path("staggerindex").asText().equals("even")
            ? 1
            : 0;
    return staggersColumns()
        ? new double[] {
          (double) column * (slope(true) + side(true)), (double) (2 * row + shift) * slope(false)
        }
        : new double[] {
          (double) (2 * column + shift) * slope(true), (double) row * (slope(false) + side(false))
        };
  }

  private double[] hexagon(long column, long row) {
    double[] corner = staggered(column, row);
    double x = slope(true);
    double y = slope(false);
    double side = side(staggersColumns());
    double[] xy =
        staggersColumns()
            ? new double[] {0, y, x, 0, x + side, 0, 2 * x + side, y, x + side, 2 * y, x, 2 * y}
            : new double[] {x, 0, 2 * x, y, 2 * x, y + side, x, 2 * y + side, 0, y + side, 0, y};
    Arrays.setAll(xy, i -> xy[i] + corner[i % 2]);
    return xy;
  }

  /**
   * How far a cell's slanted edge runs across or down. Tiled rounds it, which adds up over a map.
   */
  private double slope(boolean across) {
    return Math.floor(((across ? width : height) - side(across)) / 2);
  }

  private boolean staggersColumns() {
    return map.path("staggeraxis").asText().equals("x");
  }

  private double side(boolean across) {
    return isHexagonal() && across == staggersColumns()
        ? TiledObjects.number(map, "hexsidelength")
        : 0;
  }

  /** In pixels for each row or column. */
  private double skew(String axis) {
    return TiledObjects.number(map, "skew" + axis);
  }
}
