package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.api.PlaneShapes;
import io.quadrat.formats.json.JsonText;
import io.quadrat.v1.Shape;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.util.AffineTransformation;

/**
 * A tile as a map draws it: fitted into a box, flipped or turned, and shifted.
 *
 * @param gid its number, with the flips in the top four bits
 */
record TiledTile(JsonNode set, JsonNode json, int gid, TiledGrid grid) {
  private static final int HORIZONTAL = 1 << 31;
  private static final int VERTICAL = 1 << 30;

  /** On a hexagonal map, a turn of 60 degrees. */
  private static final int DIAGONAL = 1 << 29;

  private static final int THIRD_TURN = 1 << 28;

  boolean hasShapes() {
    return !json.path("objectgroup").path("objects").isEmpty();
  }

  /** Its shapes in a tile layer, where it stands on the bottom left corner of its cell. */
  @Nullable Shape inCell(double x, double y) {
    double[] box = cellBox();
    return drawn(box[0], box[1], AffineTransformation.translationInstance(x, y - box[1]));
  }

  /** Whether its picture lies elsewhere than on its cell of an orthogonal map. */
  boolean leavesCell() {
    double[] box = cellBox();
    return grid.orientation().equals("orthogonal")
        && (box[0] != grid.width()
            || box[1] != grid.height()
            || offset("x") != 0
            || offset("y") != 0);
  }

  /**
   * Its shapes as an object, or else its picture. It stands on its position, unless its tileset
   * aligns it otherwise.
   */
  @Nullable Shape asObject(JsonNode object, AffineTransformation place) {
    double width = TiledObjects.number(object, "width");
    double height = TiledObjects.number(object, "height");
    width = width != 0 ? width : size()[0];
    height = height != 0 ? height : size()[1];
    String given = set.path("objectalignment").asText("unspecified");
    String side =
        !given.equals("unspecified") ? given : grid.isIsometric() ? "bottom" : "bottomleft";
    double left = side.endsWith("left") ? 0 : side.endsWith("right") ? -width : -width / 2;
    double top = side.startsWith("top") ? 0 : side.startsWith("bottom") ? -height : -height / 2;
    return drawn(width, height, AffineTransformation.translationInstance(left, top).compose(place));
  }

  /** The place leads from a box of this size, with the origin at its top left, to the world. */
  private @Nullable Shape drawn(double boxWidth, double boxHeight, AffineTransformation place) {
    double[] size = size();
    double across = boxWidth / size[0];
    double down = boxHeight / size[1];
    double width = boxWidth;
    double height = boxHeight;
    if (set.path("fillmode").asText().equals("preserve-aspect-fit")) {
      across = Math.min(across, down);
      down = across;
      width = size[0] * across;
      height = size[1] * down;
    }
    // A picture with swapped axes still stands on the bottom left corner.
    double swap = has(DIAGONAL) && !grid.isHexagonal() ? (boxHeight - boxWidth) / 2 : 0;
    AffineTransformation picture =
        AffineTransformation.translationInstance(-width / 2, -height / 2)
            .compose(flips())
            .translate(
                boxWidth / 2 + offset("x") * across + swap,
                boxHeight / 2 + offset("y") * down + swap)
            .compose(place);
    return hasShapes()
        ? shapes(AffineTransformation.scaleInstance(across, down).compose(picture))
        : TiledObjects.shape(
            JsonText.MAPPER.createObjectNode().put("width", width).put("height", height), picture);
  }

  /** About its centre. */
  private AffineTransformation flips() {
    AffineTransformation mirror =
        AffineTransformation.scaleInstance(has(HORIZONTAL) ? -1 : 1, has(VERTICAL) ? -1 : 1);
    if (grid.isHexagonal()) {
      return mirror.compose(
          TiledObjects.turn((has(DIAGONAL) ? 60 : 0) + (has(THIRD_TURN) ? 120 : 0)));
    }
    return has(DIAGONAL) ? new AffineTransformation(0, 1, 0, 1, 0, 0).compose(mirror) : mirror;
  }

  /** What was drawn on it in the collision editor, which may have an isometric floor. */
  private @Nullable Shape shapes(AffineTransformation picture) {
    TiledGrid editor = TiledGrid.ofTile(set.path("grid"));
    AffineTransformation place =
        AffineTransformation.translationInstance(
                0, editor.isIsometric() ? size()[1] - editor.height() : 0)
            .compose(picture);
    Shape[] parts =
        json.path("objectgroup")
            .path("objects")
            .valueStream()
            .map(
                object -> {
                  if (object.has("template") || object.has("gid")) {
                    throw new IllegalArgumentException(
                        "its tile has a template or a tile among its collision shapes");
                  }
                  return TiledObjects.shape(
                      object, editor.slant().compose(editor.place(object)).compose(place));
                })
            .filter(Objects::nonNull)
            .toArray(Shape[]::new);
    return parts.length == 0 ? null : parts.length == 1 ? parts[0] : PlaneShapes.compound(parts);
  }

  private double[] cellBox() {
    return set.path("tilerendersize").asText().equals("grid")
        ? new double[] {grid.width(), grid.height()}
        : size();
  }

  /** Its picture's width and height. The picture may be a part of an image. */
  private double[] size() {
    return new double[] {length("width", grid.width()), length("height", grid.height())};
  }

  private double length(String side, double otherwise) {
    double own = json.path(side).asDouble(json.path("image" + side).asDouble());
    if (own <= 0 && json.has("image") && hasShapes()) {
      throw new IllegalArgumentException(
          "its tile's image has no " + side + "; save the tileset in Tiled");
    }
    double shared = set.path("tile" + side).asDouble();
    return own > 0 ? own : shared > 0 ? shared : otherwise;
  }

  private double offset(String axis) {
    return TiledObjects.number(set.path("tileoffset"), axis);
  }

  private boolean has(int flip) {
    return (gid & flip) != 0;
  }
}
