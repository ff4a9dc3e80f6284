package io.quadrat.geometry.solid;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import java.util.List;
import java.util.stream.IntStream;

/** A box along the axes of space. It stands for other shapes, and no user stores one. */
public class Block extends Solid {
  public Block(double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    super(
        (minX + maxX) / 2,
        (minY + maxY) / 2,
        (minZ + maxZ) / 2,
        minX,
        minY,
        minZ,
        maxX,
        maxY,
        maxZ);
  }

  /** Around points of three numbers each. */
  public static Block around(double[] xyz) {
    double[] box = {xyz[0], xyz[1], xyz[2], xyz[0], xyz[1], xyz[2]};
    for (int i = 3; i < xyz.length; i++) {
      box[i % 3] = Math.min(box[i % 3], xyz[i]);
      box[3 + i % 3] = Math.max(box[3 + i % 3], xyz[i]);
    }
    return new Block(box[0], box[1], box[2], box[3], box[4], box[5]);
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.CUBOID;
  }

  @Override
  public Block movedTo(double x, double y, double z) {
    Vec by = new Vec(x, y, z).minus(centre());
    return new Block(
        minX() + by.x(),
        minY() + by.y(),
        minZ() + by.z(),
        maxX() + by.x(),
        maxY() + by.y(),
        maxZ() + by.z());
  }

  @Override
  public Vec support(Vec direction, Vec origin) {
    return new Vec(
            direction.x() > 0 ? maxX() : minX(),
            direction.y() > 0 ? maxY() : minY(),
            direction.z() > 0 ? maxZ() : minZ())
        .minus(origin);
  }

  @Override
  public List<Vec> corners() {
    return IntStream.range(0, 8)
        .mapToObj(i -> support(new Vec(i & 1, i & 2, i & 4), Vec.ZERO))
        .toList();
  }

  @Override
  public Cover cover(Rect box) {
    return Cover.of(box.overlaps(this), false);
  }
}
