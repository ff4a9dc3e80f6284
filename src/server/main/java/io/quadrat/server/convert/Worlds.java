package io.quadrat.server.convert;

import com.google.common.base.CharMatcher;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Keeping;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.WorldProtocol.LayoutChange;
import io.quadrat.index.tree.Layout;
import io.quadrat.v1.Adaptive;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Space;
import io.quadrat.v1.SplitAxis;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.World;
import io.quadrat.v1.WorldUsage;
import java.util.List;
import java.util.stream.Stream;

/** Between a world's message and its settings. */
public final class Worlds {
  private static final CharMatcher ALPHANUMERIC =
      CharMatcher.inRange('a', 'z')
          .or(CharMatcher.inRange('A', 'Z'))
          .or(CharMatcher.inRange('0', '9'));
  private static final CharMatcher IN_NAME =
      ALPHANUMERIC.or(CharMatcher.anyOf("_.-")).precomputed();
  private static final int LONGEST_NAME = 128;
  private static final int DEFAULT_MAX_DEPTH = 24;
  private static final int MOST_DIMENSIONS = 16;

  private static final List<FieldDescriptor> OF_SPACE =
      Stream.of("space", "bounds", "dimensions", "up_axis")
          .map(World.getDescriptor()::findFieldByName)
          .toList();

  private Worlds() {}

  public static boolean isName(String name) {
    return !name.isEmpty()
        && name.length() <= LONGEST_NAME
        && ALPHANUMERIC.matches(name.charAt(0))
        && IN_NAME.matchesAllOf(name);
  }

  public static String name(String field, String name) {
    return name(field, name, "world");
  }

  /** Feeds and their readers are named in the same way. */
  public static String name(String field, String name, String of) {
    if (!isName(name)) {
      throw new BadField(
          field,
          "a "
              + of
              + "'s name is 1 to 128 ASCII letters, digits, '_', '-' and '.', beginning with a letter or digit");
    }
    return name;
  }

  public static WorldSettings read(World world, Limits limits) {
    BadField.unless(world.getSpace() != Space.UNRECOGNIZED, "space", "is not a known value");
    BadField.unless(
        world.getDurability() != Durability.UNRECOGNIZED, "durability", "is not a known value");
    boolean geographic = world.getSpace() == Space.SPACE_GEOGRAPHIC;
    int dimensions = world.getDimensions() == 0 ? 2 : world.getDimensions();
    BadField.unless(
        dimensions >= 2 && dimensions <= (geographic ? 2 : MOST_DIMENSIONS),
        "dimensions",
        geographic ? "must be 2 in a geographic world" : "must be 2 to 16");
    BadField.unless(
        geographic || world.hasBounds(), "bounds", "is missing, and a planar world needs it");
    BadField.unless(
        !world.hasDepth() || !world.hasAdaptive(),
        "depth",
        "cannot be given together with adaptive");
    BadField.unless(world.getUpAxis() != UpAxis.UNRECOGNIZED, "up_axis", "is not a known value");
    BadField.unless(
        world.getUpAxis() != UpAxis.UP_AXIS_Y || dimensions == 3,
        "up_axis",
        "can be y only in a world of three dimensions");
    double idle = world.getIdleSeconds();
    BadField.unless(
        idle == 0 || (idle >= 1 && Double.isFinite(idle)),
        "idle_seconds",
        "must be 0 for never, or finite and at least 1");
    boolean inMemory = world.getDurability() == Durability.DURABILITY_MEMORY;
    return new WorldSettings(
        name("name", world.getName()),
        geographic,
        dimensions,
        world.hasBounds()
            ? bounds(world.getBounds(), new ShapeReader(geographic, 2, limits))
            : Sphere.GLOBE,
        world.hasDepth() ? depth(world.getDepth(), limits) : maxDepth(world.getAdaptive()),
        world.hasDepth() ? 0 : capacity(world.getAdaptive()),
        axis(world.getFirstSplitAxis()),
        inMemory || world.getDurability() == Durability.DURABILITY_RELAXED,
        world.getUpAxis() == UpAxis.UP_AXIS_Y,
        false,
        history(world.getHistory()),
        new Keeping(inMemory, idle + 0.0, 0));
  }

  /** The settings of a copy. What makes its space is its source's, and may be left out. */
  public static WorldSettings readCopy(World world, WorldSettings source, Limits limits) {
    World original = write(source);
    World.Builder filled = world.toBuilder();
    for (FieldDescriptor field : OF_SPACE) {
      boolean given = world.getAllFields().containsKey(field);
      BadField.unless(
          !given
              || world.getField(field).equals(original.getField(field))
              || isUsualUp(field, world, source),
          field.getName(),
          "must be unset, or as in the world \"" + source.name() + "\" that is copied");
      filled.setField(field, original.getField(field));
    }
    WorldSettings read = read(filled.build(), limits);
    return read.with(source.yUp(), source.plainSpheres(), read.history());
  }

  private static boolean isUsualUp(FieldDescriptor field, World world, WorldSettings source) {
    return field.getNumber() == World.UP_AXIS_FIELD_NUMBER
        && world.getUpAxis() == UpAxis.UP_AXIS_Z
        && !source.yUp();
  }

  public static LayoutChange read(UpdateWorldRequest update, ShapeReader shapes) {
    BadField.unless(
        !update.hasDepth() || !update.hasAdaptive(),
        "depth",
        "cannot be given together with adaptive");
    Rect bounds = update.hasBounds() ? bounds(update.getBounds(), shapes) : null;
    WorldSettings.Axis axis =
        update.getFirstSplitAxis() == SplitAxis.SPLIT_AXIS_UNSPECIFIED
            ? null
            : axis(update.getFirstSplitAxis());
    Double history = update.hasHistory() ? history(update.getHistory()) : null;
    if (update.hasAdaptive()) {
      return new LayoutChange(
          bounds, maxDepth(update.getAdaptive()), capacity(update.getAdaptive()), axis, history);
    }
    return update.hasDepth()
        ? new LayoutChange(bounds, depth(update.getDepth(), shapes.limits()), 0, axis, history)
        : new LayoutChange(bounds, null, null, axis, history);
  }

  public static World write(WorldSettings settings) {
    World.Builder world =
        World.newBuilder()
            .setName(settings.name())
            .setSpace(settings.geographic() ? Space.SPACE_GEOGRAPHIC : Space.SPACE_PLANAR)
            .setBounds(Replies.rect(settings.bounds()))
            .setDimensions(settings.dimensions())
            .setHistory(settings.history())
            .setUpAxis(settings.yUp() ? UpAxis.UP_AXIS_Y : UpAxis.UP_AXIS_UNSPECIFIED)
            .setFirstSplitAxis(SplitAxis.valueOf("SPLIT_AXIS_" + settings.firstAxis()))
            .setDurability(
                settings.keeping().inMemory()
                    ? Durability.DURABILITY_MEMORY
                    : settings.relaxed()
                        ? Durability.DURABILITY_RELAXED
                        : Durability.DURABILITY_SYNC)
            .setIdleSeconds(settings.keeping().idleSeconds());
    if (!settings.adaptive()) {
      return world.setDepth(settings.depth()).build();
    }
    int capacity = settings.capacity() == WorldSettings.AUTO_CAPACITY ? 0 : settings.capacity();
    return world
        .setAdaptive(Adaptive.newBuilder().setCapacity(capacity).setMaxDepth(settings.depth()))
        .build();
  }

  private static Rect bounds(io.quadrat.v1.Rect rect, ShapeReader shapes) {
    Rect bounds = BadField.in("bounds", () -> shapes.rect(rect));
    BadField.unless(
        bounds.width() > 0 && bounds.height() > 0,
        "bounds",
        "must have a width and a height above 0");
    return bounds;
  }

  private static int depth(int depth, Limits limits) {
    if (depth < 0 || depth > limits.depth()) {
      throw new BadField(
          "depth", Integer.toUnsignedString(depth) + " is " + Limits.past("depth", limits.depth()));
    }
    return depth;
  }

  private static double history(double length) {
    BadField.unless(
        Double.isFinite(length) && length >= 0, "history", "must be finite, and not negative");
    return length + 0.0;
  }

  private static int maxDepth(Adaptive adaptive) {
    int depth = adaptive.hasMaxDepth() ? adaptive.getMaxDepth() : DEFAULT_MAX_DEPTH;
    BadField.unless(
        depth >= 0 && depth <= Layout.DEEPEST,
        "adaptive.max_depth",
        "must be at most " + Layout.DEEPEST);
    return depth;
  }

  private static int capacity(Adaptive adaptive) {
    BadField.unless(adaptive.getCapacity() >= 0, "adaptive.capacity", "must be below 2^31");
    return adaptive.getCapacity() == 0 ? WorldSettings.AUTO_CAPACITY : adaptive.getCapacity();
  }

  private static WorldSettings.Axis axis(SplitAxis axis) {
    return switch (axis) {
      case SPLIT_AXIS_UNSPECIFIED, SPLIT_AXIS_AUTO -> WorldSettings.Axis.AUTO;
      case SPLIT_AXIS_X -> WorldSettings.Axis.X;
      case SPLIT_AXIS_Y -> WorldSettings.Axis.Y;
      case UNRECOGNIZED -> throw new BadField("first_split_axis", "is not a known value");
    };
  }

  public static WorldUsage write(WorldAccount.Used used) {
    return WorldUsage.newBuilder()
        .setMemoryBytes(used.memoryBytes())
        .setCpuSeconds(used.cpuNanos() / 1e9)
        .setRefusals(used.refusals())
        .build();
  }
}
