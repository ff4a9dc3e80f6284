package io.quadrat.formats.levels;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Throwables;
import com.google.common.io.CharStreams;
import com.google.common.primitives.Doubles;
import de.javagl.obj.BasicWritableObj;
import de.javagl.obj.ObjFace;
import de.javagl.obj.ObjReader;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import io.quadrat.geometry.Vec;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.triangulate.polygon.PolygonTriangulator;

/**
 * Reads Wavefront OBJ. Its objects are its "o" sections, or without any its groups. Materials are
 * not opened.
 */
public final class ObjFile {
  private static final Pattern VERTEX = Pattern.compile("(?m)^[ \\t]*v([ \\t]+[-+.\\d]\\S*){3}");

  private static final Pattern STATEMENT =
      Pattern.compile("(v[tnp]?|[ogsflp]|mtllib|usemtl)(\\s.*)?");
  private static final Splitter WORDS = Splitter.on(CharMatcher.whitespace()).omitEmptyStrings();

  private final List<Vec> vertices = new ArrayList<>();
  private final Map<String, LevelFormat.Model> objects = new LinkedHashMap<>();
  private final Map<LevelFormat.Model, List<ObjFace>> faces = new LinkedHashMap<>();
  private String name = "default";

  private ObjFile() {}

  public static boolean begins(String head) {
    return head.lines()
            .map(String::strip)
            .filter(line -> !line.isEmpty() && !line.startsWith("#"))
            .limit(1)
            .allMatch(STATEMENT.asMatchPredicate())
        && VERTEX.matcher(head).find();
  }

  public static LevelFormat read(Source source) throws IOException {
    ObjFile file = new ObjFile();
    BasicWritableObj parts = new BasicWritableObj();

    parts.setFaceConsumer(
        face ->
            file.faces
                .computeIfAbsent(
                    file.objects.computeIfAbsent(file.name, LevelFormat.Model::new),
                    first -> new ArrayList<>())
                .add(face));
    parts.setGroupNamesConsumer(
        names -> file.name = names.isEmpty() ? "default" : String.join(" ", names));
    String text;
    try (Reader limited = new MemoryLimit(source, " \t")) {
      text = CharStreams.toString(limited);
    }
    try {
      ObjReader.read(new StringReader(file.takeVertices(text)), parts);
    } catch (IOException
        | NoSuchElementException
        | IndexOutOfBoundsException
        | IllegalArgumentException e) {
      throw new IOException(
          source.name()
              + " is not valid OBJ: "
              + Objects.requireNonNullElse(
                  Throwables.getRootCause(e).getMessage(), "a line lacks a number"),
          e);
    }
    for (Map.Entry<LevelFormat.Model, List<ObjFace>> object : file.faces.entrySet()) {
      for (ObjFace face : object.getValue()) {
        triangles(file.corners(face, source, object.getKey())).forEach(object.getKey()::add);
      }
    }
    return new LevelFormat("OBJ objects as meshes, with y up", List.copyOf(file.objects.values()));
  }

  /**
   * The library rounds vertices to floats, which moves a surveyed model by half a metre, so it gets
   * only their count. It knows only groups, so objects take their place.
   */
  private String takeVertices(String text) {
    String named = Pattern.compile("(?m)^[ \\t]*o[ \\t]").matcher(text).find() ? "o" : "g";
    StringBuilder rest = new StringBuilder();
    for (String line :
        (Iterable<String>) text.replaceAll("\\\\[ \\t]*\\R", " ").lines()::iterator) {
      List<String> words = WORDS.splitToList(line);
      String statement = words.isEmpty() ? "" : words.get(0);
      if (statement.equals("v")) {
        vertices.add(new Vec(coordinate(words, 1), coordinate(words, 2), coordinate(words, 3)));
        rest.append("v 0 0 0\n");
      } else if (statement.equals(named)) {
        rest.append("g ").append(line.strip().substring(1)).append('\n');
      } else if (statement.equals("f")) {
        rest.append(line.replaceAll("/\\S*|#.*", "")).append('\n');
      }
    }
    return rest.toString();
  }

  private static double coordinate(List<String> words, int place) {
    Double number = place < words.size() ? Doubles.tryParse(words.get(place)) : null;
    if (number == null) {
      throw new IllegalArgumentException(
          "\""
              + Ascii.truncate(String.join(" ", words), 60, "...")
              + "\" is not a vertex of three numbers");
    }
    return number + 0.0;
  }

  private List<Vec> corners(ObjFace face, Source source, LevelFormat.Model object)
      throws IOException {
    List<Vec> corners = new ArrayList<>();
    for (int corner = 0; corner < face.getNumVertices(); corner++) {
      int index = face.getVertexIndex(corner);
      if (index < 0 || index >= vertices.size()) {
        throw new IOException(
            source.name()
                + ": a face of \""
                + object.name
                + "\" names vertex "
                + (index + 1)
                + ", and there are "
                + vertices.size());
      }
      corners.add(vertices.get(index));
    }
    return corners;
  }

  private static List<Vec> triangles(List<Vec> face) {
    List<Vec> fan = new ArrayList<>();
    Vec normal = Vec.ZERO;
    for (int i = 2; i < face.size(); i++) {
      fan.addAll(List.of(face.get(0), face.get(i - 1), face.get(i)));
      normal = normal.plus(normalAt(face, i));
    }
    Vec whole = normal.unit();
    return IntStream.range(2, face.size()).allMatch(i -> normalAt(face, i).dot(whole) >= 0)
        ? fan
        : concave(face, whole, fan);
  }

  private static Vec normalAt(List<Vec> face, int corner) {
    return face.get(corner - 1).minus(face.get(0)).cross(face.get(corner).minus(face.get(0)));
  }

  /**
   * Cuts ears in the face's plane. A face that crosses itself has no right answer, and keeps its
   * fan.
   */
  private static List<Vec> concave(List<Vec> face, Vec normal, List<Vec> fan) {
    Vec across = (Math.abs(normal.x()) < 0.9 ? Vec.X : Vec.Y).across(normal).unit();
    Coordinate[] ring =
        IntStream.rangeClosed(0, face.size())
            .map(i -> i % face.size())
            .mapToObj(
                i ->
                    new Coordinate(
                        face.get(i).dot(across), face.get(i).dot(normal.cross(across)), i))
            .toArray(Coordinate[]::new);
    try {
      Geometry cut = PolygonTriangulator.triangulate(new GeometryFactory().createPolygon(ring));
      return IntStream.range(0, cut.getNumGeometries())
          .boxed()
          .flatMap(i -> Arrays.stream(cut.getGeometryN(i).getCoordinates(), 0, 3))
          .map(corner -> face.get((int) corner.z))
          .toList();
    } catch (IllegalStateException | IllegalArgumentException e) {
      return fan;
    }
  }
}
