package io.quadrat.clustering;

import org.jspecify.annotations.Nullable;

/** A square of the grid method. It holds four of the next zoom. */
public record Square(int zoom, long column, long row) {
  /** The square of the last zoom at a place on the unit square. */
  static Square finest(double x, double y, MapRules rules) {
    double side = rules.reach(rules.maxZoom());
    return new Square(rules.maxZoom(), (long) Math.floor(x / side), (long) Math.floor(y / side));
  }

  /** The one of a lower zoom that holds this. */
  Square at(int lower) {
    return new Square(lower, column >> (zoom - lower), row >> (zoom - lower));
  }

  /** The smallest that holds both. Some zoom must have one. */
  Square around(Square other) {
    int lower = Math.min(zoom, other.zoom);
    Square one = at(lower);
    Square two = other.at(lower);
    return at(
        lower
            - Long.SIZE
            + Long.numberOfLeadingZeros((one.column ^ two.column) | (one.row ^ two.row)));
  }

  /** Whether this is in the block between two corners, which are of its zoom or a higher one. */
  boolean isBetween(Square first, Square last) {
    Square from = first.at(zoom);
    Square to = last.at(zoom);
    return from.column <= column && column <= to.column && from.row <= row && row <= to.row;
  }

  /** A record's own hash collides for neighbours. */
  @Override
  public int hashCode() {
    return Long.hashCode((column * 0x9E3779B97F4A7C15L + row) * 0x9E3779B97F4A7C15L) + zoom;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Square square
        && zoom == square.zoom
        && column == square.column
        && row == square.row;
  }
}
