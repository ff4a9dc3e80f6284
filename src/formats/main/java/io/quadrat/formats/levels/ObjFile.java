package io.quadrat.formats.levels;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.io.CharStreams;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import io.quadrat.geometry.Vec;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
      Pattern.compile("(v[tnp]?|[ogsflp]|mtllib|usemtl|maplib|usemap|cstype|call|mg)(\\s.*)?");
  private static final Pattern COMMENT = Pattern.compile("(?<!\\S)#");
  private static final Splitter WORDS = Splitter.on(CharMatcher.whitespace()).omitEmptyStrings();

  private final List<Vec> vertices = new ArrayList<>();
  private final Map<String, LevelFormat.Model> objects = new LinkedHashMap<>();
  private final List<Face> faces = new ArrayList<>();
  private final Set<String> notes = new LinkedHashSet<>();
  private String name = "default";

  /** Its vertices count from 1. They may be defined after it. */
  private record Face(LevelFormat.Model object, int[] vertices) {}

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
    String text;
    try (Reader limited = new MemoryLimit(source, " \t")) {
      text = CharStreams.toString(limited);
    }
    ObjFile file = new ObjFile();
    String naming = Pattern.compile("(?m)^[ \\t]*o[ \\t]").matcher(text).find() ? "o" : "g";
    StringBuilder statement = new StringBuilder();
    int number = 0;
    try {
      for (String line : (Iterable<String>) text.lines()::iterator) {
        number++;
        statement.append(line.stripTrailing());
        // A backslash continues a statement, but a comment ends with its line.
        if (line.stripTrailing().endsWith("\\") && !COMMENT.matcher(line).find()) {
          statement.setCharAt(statement.length() - 1, ' ');
        } else {
          file.take(statement.toString(), naming);
          statement.setLength(0);
        }
      }
      file.take(statement.toString(), naming);
    } catch (IllegalArgumentException e) {
      throw new IOException(
          source.name() + " line " + number + " cannot be read as OBJ: " + e.getMessage(), e);
    }
    for (Face face : file.faces) {
      triangles(file.corners(face, source)).forEach(face.object::add);
    }
    return new LevelFormat(
        "OBJ objects as meshes, with y up",
        List.copyOf(file.objects.values()),
        List.copyOf(file.notes));
  }

  private void take(String statement, String naming) {
    // A name may have a # in it.
    List<String> all = WORDS.splitToList(statement);
    if (!all.isEmpty() && all.get(0).equals(naming)) {
      name = all.size() == 1 ? "default" : String.join(" ", all.subList(1, all.size()));
      return;
    }
    int comment = statement.indexOf('#');
    List<String> words = comment < 0 ? all : WORDS.splitToList(statement.substring(0, comment));
    switch (words.isEmpty() ? "" : words.get(0)) {
      case "v" ->
          vertices.add(new Vec(coordinate(words, 1), coordinate(words, 2), coordinate(words, 3)));
      case "f", "fo" -> {
        if (words.size() < 4) {
          notes.add(LevelFormat.NO_SURFACE);
        }
        faces.add(
            new Face(
                objects.computeIfAbsent(name, LevelFormat.Model::new),
                words.stream().skip(1).mapToInt(this::vertex).toArray()));
      }
      case "p", "l", "curv", "cdc" -> notes.add(LevelFormat.NO_SURFACE);
      case "surf", "bsp", "bzp", "cdp" ->
          throw new IllegalArgumentException(
              "\"" + words.get(0) + "\" is a free-form surface; export it as polygons");
      case "call" ->
          throw new IllegalArgumentException("\"call\" takes in another file; export them as one");
      default -> {}
    }
  }

  /** A negative number counts back from the last vertex so far. */
  private int vertex(String corner) {
    int slash = corner.indexOf('/');
    Integer index =
        Ints.tryParse(
            corner.substring(corner.startsWith("+") ? 1 : 0, slash < 0 ? corner.length() : slash));
    if (index == null || index < -vertices.size()) {
      throw new IllegalArgumentException(
          "\"" + Ascii.truncate(corner, 60, "...") + "\" names no vertex");
    }
    return index < 0 ? vertices.size() + 1 + index : index;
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

  private List<Vec> corners(Face face, Source source) throws IOException {
    List<Vec> corners = new ArrayList<>();
    for (int index : face.vertices) {
      if (index < 1 || index > vertices.size()) {
        throw new IOException(
            source.name()
                + ": a face of \""
                + face.object.name
                + "\" names vertex "
                + index
                + ", and there are "
                + vertices.size());
      }
      corners.add(vertices.get(index - 1));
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
