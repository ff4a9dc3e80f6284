package io.quadrat.formats.levels;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.quadrat.formats.Feature;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.geometry.Vec;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Shape;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.World;
import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A 3-D level with y up: one mesh for each named object, with that name as its key. */
public record LevelFormat(String choices, List<Model> objects, List<String> notes)
    implements Format {
  static final String NO_SURFACE = "Its points and lines are left out.";

  /** One object's triangles. Equal vertices become one, so that its faces share their edges. */
  static final class Model {
    final String name;
    private final Object2IntOpenHashMap<Vec> places = new Object2IntOpenHashMap<>();
    private final io.quadrat.v1.Mesh.Builder mesh = io.quadrat.v1.Mesh.newBuilder();

    Map<String, Object> properties = Map.of();
    private boolean listed;

    Model(String name) {
      this.name = name;
    }

    /** Returns true the first time. */
    boolean enlist() {
      boolean first = !listed;
      listed = true;
      return first;
    }

    /** Whether triangles with these properties can join it. */
    boolean takes(Map<String, Object> others) {
      return !listed || properties.equals(others);
    }

    /** Every three are a triangle. */
    void add(Vec corner) {
      if (!places.containsKey(corner)) {
        places.put(corner, places.size());
        mesh.addXyz(corner.x()).addXyz(corner.y()).addXyz(corner.z());
      }
      mesh.addTriangles(places.getInt(corner));
    }
  }

  @Override
  public Units units() {
    return Units.PLANAR;
  }

  @Override
  public World.Builder plane() {
    return World.newBuilder().setDimensions(3).setUpAxis(UpAxis.UP_AXIS_Y);
  }

  @Override
  public void read(FeatureSink sink) {
    notes.forEach(sink::note);
    if (objects.isEmpty()) {
      sink.note("It has no triangles.");
    }
    Set<String> taken = new HashSet<>();
    Multiset<String> seen = HashMultiset.create();
    for (Model object : objects) {
      String key = object.name;
      while (!taken.add(key)) {
        key = object.name + " " + (seen.add(object.name, 1) + 2);
      }
      Collider collider =
          Collider.newBuilder()
              .setKey(key)
              .setShape(Shape.newBuilder().setMesh(object.mesh))
              .build();
      sink.row(
          () -> "object \"" + object.name + "\"",
          () ->
              object.mesh.getTrianglesCount() == 0
                  ? Feature.skipped("without triangles")
                  : Feature.of(collider.getShape()).with(object.properties).exactly(collider));
    }
  }
}
