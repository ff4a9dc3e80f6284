package io.quadrat.grid.watch;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.solid.Ball;
import java.util.ArrayList;
import java.util.List;

/**
 * Covers a region with square tiles on a lattice of powers of two. They are about its size, or
 * where it is long and thin, smaller ones along it.
 */
final class Tiles {
  /** A slender region's tiles are halved at most this often. */
  private static final int HALVINGS = 6;

  private Tiles() {}

  static List<Rect> of(Region region) {
    List<Rect> tiles = new ArrayList<>(4);
    double slack = Regions.slack(region);
    for (Rect box : region.boxes()) {
      // Not so small that its multiples here would round.
      double least = Math.max(1e-100, (Math.abs(box.minX()) + Math.abs(box.minY())) * 1e-9);
      double side = Math.max(box.width(), box.height());
      double size = Math.scalb(2.0, Math.getExponent(Math.max(least, side)));
      int halvings = side > least * (1 << HALVINGS) && isSlender(region, box, side) ? HALVINGS : 0;
      for (double x = Math.floor(box.minX() / size) * size; x <= box.maxX(); x += size) {
        for (double y = Math.floor(box.minY() / size) * size; y <= box.maxY(); y += size) {
          add(region, new Rect(x, y, x + size, y + size), halvings, slack, tiles);
        }
      }
    }
    return tiles;
  }

  /** Whether it touches at most a third of the square around it, on a grid of 8 by 8. */
  private static boolean isSlender(Region region, Rect box, double side) {
    if (region instanceof Circle || region instanceof Cap || region instanceof Ball) {
      return false;
    }
    if (region instanceof Rect || region instanceof GeoRect) {
      return Math.min(box.width(), box.height()) < side / 8;
    }
    int touched = 0;
    for (int square = 0; square < 64; square++) {
      double x = box.minX() + side / 8 * (square & 7);
      double y = box.minY() + side / 8 * (square >> 3);
      touched += region.cover(new Rect(x, y, x + side / 8, y + side / 8)) == Cover.NONE ? 0 : 1;
    }
    return touched <= 24;
  }

  private static void add(Region region, Rect tile, int halvings, double slack, List<Rect> tiles) {
    if (halvings == 0) {
      tiles.add(tile);
      return;
    }
    double half = tile.width() / 2;
    for (int quarter = 0; quarter < 4; quarter++) {
      double x = tile.minX() + half * (quarter & 1);
      double y = tile.minY() + half * (quarter >> 1);
      Rect part = new Rect(x, y, x + half, y + half);
      Cover cover = region.cover(part.grown(slack));
      if (cover != Cover.NONE) {
        add(region, part, cover == Cover.ALL ? 0 : halvings - 1, slack, tiles);
      }
    }
  }
}
