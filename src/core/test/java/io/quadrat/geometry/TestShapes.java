package io.quadrat.geometry;

import com.google.common.primitives.Doubles;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.parts.Mesh;
import io.quadrat.geometry.parts.Part;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.solid.Hull;
import java.util.List;
import java.util.stream.Stream;

/** Shapes that may have many parts, made as the API makes them. */
public final class TestShapes {
  private TestShapes() {}

  public static Shape polygon(double... xy) {
    List<Chain> ring = List.of(Chain.of(Chain.Form.POLYGON, xy, 0, false));
    return Rings.isConvex(xy)
        ? new Polygon(xy)
        : Figures.shapeOf(new Figure(ShapeKind.POLYGON, false, ring, Rings.centre(xy)));
  }

  static Shape area(double[] outline, double[] hole) {
    int[] ends = {outline.length / 2, (outline.length + hole.length) / 2};
    return of(
        ShapeKind.AREA, new Chain(Chain.Form.AREA, Doubles.concat(outline, hole), ends, 0, false));
  }

  static Shape path(double radius, double... xy) {
    return of(ShapeKind.PATH, Chain.of(Chain.Form.PATH, xy, radius, false));
  }

  static Shape hull(double... xyz) {
    return of(ShapeKind.HULL, new ConvexPart(new Hull(xyz)));
  }

  static Shape mesh(double[] xyz, int... triangles) {
    return of(ShapeKind.MESH, new Mesh(xyz, triangles));
  }

  static Shape compound(Shape... members) {
    return of(
        ShapeKind.COMPOUND, Stream.of(members).flatMap(TestShapes::partsOf).toArray(Part[]::new));
  }

  private static Stream<Part> partsOf(Shape shape) {
    return shape instanceof Composite composite
        ? composite.figure().parts().stream()
        : Stream.of(new ConvexPart(shape));
  }

  private static Shape of(ShapeKind kind, Part... parts) {
    return Figures.shapeOf(new Figure(kind, false, List.of(parts), null));
  }
}
