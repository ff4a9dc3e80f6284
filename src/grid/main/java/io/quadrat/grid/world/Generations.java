package io.quadrat.grid.world;

import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.WorldProtocol.LayoutChange;
import io.quadrat.grid.store.FeedLog;
import io.quadrat.index.tree.Layout;
import io.quadrat.index.visit.FeedSpec;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Derives each generation of a world from the one before. */
final class Generations {
  /** A world of more than one cell starts with this many registries. */
  static final int SOME_REGISTRIES = 4;

  private Generations() {}

  static WorldSpec emptied(WorldSpec spec) {
    return first(spec.settings().kept(spec.settings().keeping().from(0)));
  }

  static WorldSpec first(WorldSettings settings) {
    int[] cells = startingCells(settings);
    return new WorldSpec(settings, newId(), 1, 1, cells.length == 1 ? 1 : SOME_REGISTRIES, cells);
  }

  /** An adaptive world keeps the form of its tree, so that its data is not all sent to one cell. */
  static WorldSpec updated(WorldSpec spec, LayoutChange update) {
    WorldSettings old = spec.settings();
    WorldSettings settings =
        new WorldSettings(
            old.name(),
            old.geographic(),
            old.dimensions(),
            Objects.requireNonNullElse(update.bounds(), old.bounds()),
            Objects.requireNonNullElse(update.depth(), old.depth()),
            Objects.requireNonNullElse(update.capacity(), old.capacity()),
            Objects.requireNonNullElse(update.firstAxis(), old.firstAxis()),
            old.relaxed(),
            old.yUp(),
            old.plainSpheres(),
            Objects.requireNonNullElse(update.history(), old.history()),
            old.keeping());
    if (settings.equals(old)) {
      return spec;
    }
    if (settings.withHistory(old.history()).equals(old)) {
      return new WorldSpec(
          settings,
          spec.id(),
          spec.generation() + 1,
          spec.epoch(),
          spec.registries(),
          spec.cells());
    }
    int[] cells =
        settings.adaptive() ? cut(spec.cells(), settings.depth()) : startingCells(settings);
    return new WorldSpec(
        settings, spec.id(), spec.generation() + 1, spec.epoch() + 1, spec.registries(), cells);
  }

  static WorldSpec withFeed(WorldSpec spec, FeedSpec feed, Limits limits) {
    if (spec.settings().keeping().inMemory()) {
      throw Refusal.precondition(
          "a world with DURABILITY_MEMORY cannot have a feed, as events are saved together with the colliders; use DURABILITY_RELAXED");
    }
    if (spec.feeds().stream().anyMatch(each -> each.name().equals(feed.name()))) {
      throw new Refusal(
          Refusal.Code.ALREADY_EXISTS, "the feed \"" + feed.name() + "\" already exists");
    }
    if (spec.feeds().size() >= limits.feeds()) {
      throw Refusal.exhausted(
          "the feeds of this world are " + Limits.past("feeds", limits.feeds()));
    }
    return withFeeds(
        spec,
        Stream.concat(spec.feeds().stream(), Stream.of(feed))
            .sorted(Comparator.comparing(FeedSpec::name))
            .toList());
  }

  static WorldSpec withoutFeed(WorldSpec spec, String name) {
    List<FeedSpec> rest = spec.feeds().stream().filter(feed -> !feed.name().equals(name)).toList();
    if (rest.size() == spec.feeds().size()) {
      throw FeedLog.missing(spec.settings().name(), name);
    }
    return withFeeds(spec, rest);
  }

  private static WorldSpec withFeeds(WorldSpec spec, List<FeedSpec> feeds) {
    return new WorldSpec(
        spec.settings().withFeeds(feeds),
        spec.id(),
        spec.generation() + 1,
        spec.epoch(),
        spec.registries(),
        spec.cells());
  }

  static WorldSpec withCells(WorldSpec spec, int[] cells) {
    return new WorldSpec(
        spec.settings(), spec.id(), spec.generation() + 1, spec.epoch(), spec.registries(), cells);
  }

  static WorldSpec withRegistries(WorldSpec spec, int registries, int[] cells) {
    return new WorldSpec(spec.settings(), newId(), spec.generation() + 1, 1, registries, cells);
  }

  /** The cells of a tree, with all below a depth merged. */
  static int[] cut(int[] cells, int depth) {
    return Arrays.stream(cells)
        .map(path -> path >> Math.max(0, Layout.depthOf(path) - depth))
        .distinct()
        .toArray();
  }

  static int[] startingCells(WorldSettings settings) {
    int depth = settings.adaptive() ? 0 : settings.depth();
    return IntStream.range(1 << depth, 2 << depth).toArray();
  }

  static long newId() {
    return UUID.randomUUID().getLeastSignificantBits() & (Long.MAX_VALUE >> 1);
  }
}
