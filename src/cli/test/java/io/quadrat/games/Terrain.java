package io.quadrat.games;

import com.google.common.primitives.Doubles;
import java.util.List;
import java.util.stream.IntStream;

/** The ways to make ground from its profile. */
enum Terrain {
  /** A collider for each stretch. */
  TILES,
  COMPOUND,
  /** A path or a mesh. */
  SURFACE,
  /** A concave polygon. In space, a mesh of small triangles. */
  WHOLE;

  /** Under a line in x and y, from left to right. */
  List<Form> under(Forms forms, double... xy) {
    List<Form> tiles =
        IntStream.range(1, xy.length / 2)
            .filter(i -> xy[2 * i] > xy[2 * i - 2])
            .mapToObj(
                i ->
                    forms.prism(
                        -50,
                        50,
                        xy[2 * i - 2],
                        -30,
                        xy[2 * i],
                        -30,
                        xy[2 * i],
                        xy[2 * i + 1],
                        xy[2 * i - 2],
                        xy[2 * i - 1]))
            .toList();
    return switch (this) {
      case TILES -> tiles;
      case COMPOUND -> List.of(Forms.compound(tiles.toArray(Form[]::new)));
      case SURFACE -> List.of(forms.strip(-50, 50, xy));
      case WHOLE ->
          forms.flat()
              ? List.of(
                  forms.prism(
                      0,
                      0,
                      Doubles.concat(
                          xy, new double[] {xy[xy.length - 2], -30, 0, -29, xy[0], -30})))
              : IntStream.range(-4, 36)
                  .mapToObj(z -> forms.strip(z * 0.7, (z + 1) * 0.7, xy))
                  .toList();
    };
  }

  /** A level profile with a seam at each multiple of a width. */
  static double[] level(double width) {
    return IntStream.range(-2 * (int) (3 / width), 2 * (int) (12 / width))
        .mapToDouble(i -> i % 2 == 0 ? Math.floorDiv(i, 2) * width : 0)
        .toArray();
  }
}
