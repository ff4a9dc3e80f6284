package io.quadrat.grid.store;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.codec.FeedCodec;
import io.quadrat.grid.codec.Input;
import io.quadrat.grid.codec.Output;
import io.quadrat.grid.core.Keeping;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A world's row.
 *
 * @param revision random, and new with each write; 0 if there is no row
 * @param current null if the world does not exist
 * @param previous set until the actors of the last generation have all been told of this one
 */
public record StoredWorld(
    long revision, @Nullable WorldSpec current, @Nullable WorldSpec previous) {
  public static final StoredWorld ABSENT = new StoredWorld(0, null, null);

  private static final int Y_UP = 1;
  private static final int PLAIN_SPHERES = 2;

  public static StoredWorld of(@Nullable WorldSpec current, @Nullable WorldSpec previous) {
    return current == null && previous == null
        ? ABSENT
        : new StoredWorld(ThreadLocalRandom.current().nextLong() | 1, current, previous);
  }

  String name() {
    return specs().findFirst().orElseThrow().settings().name();
  }

  byte[] encode() {
    return Output.bytesOf(
        out -> {
          write(out, current);
          write(out, previous);
          if (format() > 1) {
            specs()
                .forEach(
                    spec ->
                        out.putByte(flags(spec.settings())).putDouble(spec.settings().history()));
          }
          if (format() > 2) {
            specs()
                .map(spec -> spec.settings().keeping())
                .forEach(
                    keeping ->
                        out.putBoolean(keeping.inMemory())
                            .putDouble(keeping.idleSeconds())
                            .putLong(keeping.snapshot()));
            specs()
                .forEach(
                    spec -> {
                      out.putInt(spec.feeds().size());
                      spec.feeds().forEach(feed -> FeedCodec.write(out, feed));
                    });
          }
        });
  }

  static StoredWorld decode(long revision, byte[] bytes) {
    Input in = new Input(bytes);
    WorldSpec current = read(in);
    WorldSpec previous = read(in);
    current = extend(current, in);
    previous = extend(previous, in);
    current = keep(current, in);
    previous = keep(previous, in);
    return new StoredWorld(revision, addFeeds(current, in), addFeeds(previous, in));
  }

  /**
   * The earliest that can hold it. Format 2 adds flags and the history at the end, and format 3
   * then how it is kept, and its feeds.
   */
  int format() {
    return !specs().allMatch(spec -> spec.settings().keeping().isPlain())
        ? 3
        : isInFirstFormat() ? 1 : 2;
  }

  private boolean isInFirstFormat() {
    return specs()
        .map(WorldSpec::settings)
        .allMatch(settings -> flags(settings) == firstFlags(settings) && settings.history() == 0);
  }

  private static int flags(WorldSettings settings) {
    return (settings.yUp() ? Y_UP : 0) | (settings.plainSpheres() ? PLAIN_SPHERES : 0);
  }

  /** What a row of format 1 stands for. */
  private static int firstFlags(WorldSettings settings) {
    return settings.dimensions() == 3 ? PLAIN_SPHERES : 0;
  }

  private Stream<WorldSpec> specs() {
    return Stream.of(current, previous).filter(Objects::nonNull);
  }

  private static @Nullable WorldSpec extend(@Nullable WorldSpec spec, Input in) {
    if (spec == null) {
      return null;
    }
    WorldSettings old = spec.settings();
    boolean first = !in.hasMore();
    int flags = first ? firstFlags(old) : in.getByte();
    WorldSettings settings =
        old.with((flags & Y_UP) != 0, (flags & PLAIN_SPHERES) != 0, first ? 0 : in.getDouble());
    return with(spec, settings);
  }

  private static @Nullable WorldSpec keep(@Nullable WorldSpec spec, Input in) {
    return spec == null || !in.hasMore()
        ? spec
        : with(
            spec, spec.settings().kept(new Keeping(in.getBoolean(), in.getDouble(), in.getLong())));
  }

  private static @Nullable WorldSpec addFeeds(@Nullable WorldSpec spec, Input in) {
    return spec == null || !in.hasMore()
        ? spec
        : with(spec, spec.settings().withFeeds(in.getList(() -> FeedCodec.readFeed(in))));
  }

  private static WorldSpec with(WorldSpec spec, WorldSettings settings) {
    return new WorldSpec(
        settings, spec.id(), spec.generation(), spec.epoch(), spec.registries(), spec.cells());
  }

  private static void write(Output out, @Nullable WorldSpec spec) {
    out.putBoolean(spec != null);
    if (spec != null) {
      WorldSettings settings = spec.settings();
      Rect bounds = settings.bounds();
      out.putString(settings.name())
          .putBoolean(settings.geographic())
          .putInt(settings.dimensions());
      out.putDouble(bounds.minX())
          .putDouble(bounds.minY())
          .putDouble(bounds.maxX())
          .putDouble(bounds.maxY());
      out.putInt(settings.depth())
          .putInt(settings.capacity())
          .putString(settings.firstAxis().name())
          .putBoolean(settings.relaxed());
      out.putLong(spec.id())
          .putLong(spec.generation())
          .putLong(spec.epoch())
          .putInt(spec.registries())
          .putInts(spec.cells());
    }
  }

  private static @Nullable WorldSpec read(Input in) {
    if (!in.getBoolean()) {
      return null;
    }
    WorldSettings settings =
        new WorldSettings(
            in.getString(),
            in.getBoolean(),
            in.getInt(),
            new Rect(in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble()),
            in.getInt(),
            in.getInt(),
            WorldSettings.Axis.valueOf(in.getString()),
            in.getBoolean());
    return new WorldSpec(
        settings, in.getLong(), in.getLong(), in.getLong(), in.getInt(), in.getInts());
  }
}
