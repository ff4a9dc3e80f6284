package io.quadrat.cli.files;

import com.google.common.base.Ascii;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.quadrat.api.Json;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.Feature;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.Formats;
import io.quadrat.formats.Layers;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Names;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import io.quadrat.formats.levels.TiledFormat;
import io.quadrat.geometry.Rect;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.convert.ChangesReader;
import io.quadrat.server.convert.Replies;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Space;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A file whose every row has passed the node's own checks, or is known to be skipped. It needs no
 * node.
 */
final class CheckedFile {
  private static final int NAMED_BAD_ROWS = 10;
  private static final int MOST_NOTES = 20;

  private final Source source;
  private final LoadOptions options;
  private final Consumer<String> notes;
  private final Set<String> remarks = new LinkedHashSet<>();
  private final Format format;
  private final Optional<World> exported;
  private final World space;
  private final boolean adding;
  private final ChangesReader checker;
  private final Coordinates coordinates;
  private final Collisions collisions;

  /** Rows with no id count up from here, below 2^53 so that JavaScript can hold them. */
  private final long firstFreshId = ThreadLocalRandom.current().nextLong(1L << 40, 1L << 52);

  /** Why rows were skipped, with where the first of each sort is. */
  private final Map<String, String> firstSkipped = new LinkedHashMap<>();

  private final Multiset<String> skipped = HashMultiset.create();
  private SeenIds.Repeats repeats = new SeenIds.Repeats(0, 0);
  private @Nullable Rect extent;

  /** One name that is no number makes all of them keys. */
  private boolean keys;

  /** Whether any row has a name that the file or the user gave as such. */
  private boolean named;

  /** A property that is called "id" but repeats is no id. Esri's programs fill one with zeros. */
  private boolean distrusted;

  private long good;
  private long bad;
  private long noDegrees;

  private CheckedFile(
      Source source, LoadOptions options, @Nullable World existing, Consumer<String> notes)
      throws IOException {
    this.source = source;
    this.options = options;
    this.notes = notes;
    keys = options.keys;
    format = Formats.of(source, options);
    if (!options.layers.isEmpty() && !(format instanceof Layers || format instanceof TiledFormat)) {
      throw new IOException(source.name() + " has no layers for --layer to choose from");
    }
    exported =
        format
            .world()
            .filter(
                world ->
                    world.getSpace() == Space.SPACE_GEOGRAPHIC
                        || (!options.geographic && options.projection() == null));
    space =
        existing != null
            ? existing
            : exported.isPresent()
                ? exported.get()
                : Coordinates.belongOnGlobe(format, options, this::remark)
                    ? World.newBuilder().setSpace(Space.SPACE_GEOGRAPHIC).build()
                    : format.plane().setSpace(Space.SPACE_PLANAR).build();
    if (existing != null && existing.getSpace() == Space.SPACE_GEOGRAPHIC) {
      Coordinates.checkForGlobe(source, format, options, this::remark);
    }
    if (space.getDimensions() == 3
        && space.getUpAxis() != UpAxis.UP_AXIS_Y
        && format.plane().getUpAxis() == UpAxis.UP_AXIS_Y) {
      remark(
          "The world has z up and the coordinates are kept, so a level with y up lies on its side.");
    }
    adding = existing != null;
    checker = new ChangesReader(Loader.readerFor(space, Loader.LIMITS));
    coordinates = new Coordinates(options, checker.shapes(), this::remark);
    collisions = new Collisions(options.collisions, space, isTiled());
  }

  /** Checks it for a world, or for a new one that suits it. */
  static CheckedFile of(
      Source source, LoadOptions options, @Nullable World existing, Consumer<String> notes)
      throws IOException {
    CheckedFile file = new CheckedFile(source, options, existing, notes);
    file.check();
    return file;
  }

  boolean isTiled() {
    return format instanceof TiledFormat;
  }

  long good() {
    return good;
  }

  long skipped() {
    return bad + skipped.size();
  }

  long repeated() {
    return repeats.count();
  }

  World.Builder newWorld() {
    World.Builder world = space.toBuilder();
    if (exported.isEmpty() && world.getSpace() != Space.SPACE_GEOGRAPHIC) {
      Rect data = Objects.requireNonNull(extent);
      Rect around = world.hasBounds() ? data.union(checker.shapes().rect(world.getBounds())) : data;
      world.setBounds(
          Replies.rect(
              world.getDimensions() == 3
                  ? around.grown(around.size() / 8 + 1)
                  : around.width() > 0 && around.height() > 0 ? around : around.grown(1)));
    }
    return options.depth == null ? world : world.clearAdaptive().setDepth(options.depth);
  }

  /** Reads the file again, and passes on its good rows. */
  void colliders(Consumer<Collider> each) throws IOException {
    long[] row = {0};
    format.read(
        (where, reader) -> {
          Collider collider;
          try {
            Feature feature = reader.get();
            if (feature.shape == null) {
              return;
            }
            collider = collider(feature, feature.shape, row[0], keys);
            if (bad > 0) {
              checked(collider);
            }
          } catch (IllegalArgumentException reported) {
            return;
          }
          if (repeats.count() > 0 && row[0] == repeats.firstRow()) {
            notes.accept(
                "An id is repeated in "
                    + Words.count(repeats.count(), "row")
                    + ", first on "
                    + where.get()
                    + "; the last row with each id is kept.");
          }
          row[0]++;
          each.accept(collider);
        });
  }

  private void check() throws IOException {
    try (SeenIds seen = new SeenIds()) {
      format.read(
          new FeatureSink() {
            @Override
            public void row(Supplier<String> where, Supplier<Feature> reader) {
              try {
                check(reader.get(), where, seen);
              } catch (IllegalArgumentException e) {
                onBadRow(
                    source.name()
                        + " "
                        + where.get()
                        + ": "
                        + Ascii.truncate(String.valueOf(e.getMessage()), 500, "..."));
              }
            }

            @Override
            public void note(String sentence) {
              remark(sentence);
            }
          });
      repeats = seen.repeats();
    }
    distrusted = !named && repeats.count() > 0;
    if (distrusted) {
      remark(
          "The property \"id\" repeats, so the rows get fresh ids; --id id keeps the last row with each.");
      repeats = new SeenIds.Repeats(0, 0);
    }
    if (noDegrees > good) {
      throw new IOException(
          source.name()
              + " has mostly coordinates that are not degrees, so the rest cannot be trusted; name their projection with --crs");
    }
    if (good == 0 && (exported.isEmpty() || bad > 0)) {
      throw new IOException(
          source.name()
              + " has no row that can be loaded"
              + (skipped.isEmpty()
                  ? ""
                  : ", only "
                      + Words.count(skipped.size(), "row")
                      + " "
                      + String.join(" or ", firstSkipped.keySet()))
              + remarked());
    }
    Optional<String> missing = collisions.missing();
    if (missing.isPresent()) {
      throw new IOException(
          source.name()
              + " has nothing with the property \""
              + missing.get()
              + "\"; nothing was loaded");
    }
    notes.accept("Reading " + format.choices() + source.guess() + ".");
    remarks.forEach(notes);
    firstSkipped.forEach(
        (why, where) ->
            notes.accept(
                "Skipping "
                    + Words.count(skipped.count(why), "row")
                    + " "
                    + why
                    + ", first on "
                    + where
                    + "."));
  }

  private void check(Feature feature, Supplier<String> where, SeenIds seen) {
    if (feature.shape == null) {
      skipped.add(feature.lack);
      firstSkipped.computeIfAbsent(feature.lack, first -> where.get());
      return;
    }
    io.quadrat.index.collider.Collider collider =
        checked(collider(feature, feature.shape, good, options.keys));
    extent = extent == null ? collider.shape().bounds() : extent.union(collider.shape());
    named |=
        (feature.name != null && feature.nameProperty == null)
            || feature.exact.hasId()
            || !feature.exact.getKey().isEmpty();
    keys |= feature.name != null && !feature.numbered && !Names.isId(feature.name);
    if (adding && collider.id() == firstFreshId + good) {
      remark(
          "Rows without an id are added to what the world has, also if they were loaded before.");
    }
    seen.add(collider.id(), good++);
  }

  private Collider collider(Feature feature, Shape shape, long row, boolean asKeys) {
    Collider.Builder collider = Collider.newBuilder();
    Collider exact = feature.exact;
    if (!exact.hasShape()) {
      collider.setShape(coordinates.of(feature, shape));
    }
    if (feature.nameProperty != null && distrusted) {
      feature.named(null);
    } else if (feature.nameProperty != null) {
      feature.properties.remove(feature.nameProperty);
    }
    if (!feature.properties.isEmpty()) {
      collider.setProperties(Json.struct(feature.properties));
    }
    if (feature.name != null
        && (options.idColumn != null || (!exact.hasId() && exact.getKey().isEmpty()))) {
      Names.give(collider, feature.name, options.keys || (asKeys && !feature.numbered));
      exact = exact.toBuilder().clearId().clearKey().build();
    }
    collisions.applyTo(collider.mergeFrom(exact));
    return (collider.hasId() || !collider.getKey().isEmpty()
            ? collider
            : collider.setId(firstFreshId + row))
        .build();
  }

  private io.quadrat.index.collider.Collider checked(Collider collider) {
    try {
      return checker.collider(collider);
    } catch (Refusal e) {
      String problem = String.valueOf(e.getMessage());
      boolean offGlobe = checker.shapes().geographic() && problem.contains(" is not within -");
      noDegrees += offGlobe && Coordinates.areNoDegrees(collider.getShape()) ? 1 : 0;
      throw new IllegalArgumentException(
          problem.replaceFirst("^shape\\.point\\.[xy]: the", "the")
              + (offGlobe ? Coordinates.hint(collider.getShape()) : ""),
          e);
    }
  }

  private void onBadRow(String problem) {
    if (!options.skipBad) {
      throw new BadFile(
          problem
              + "; nothing was loaded (--skip-bad loads the other rows)"
              + (problem.contains(": properties:") ? remarked() : ""));
    }
    if (++bad <= NAMED_BAD_ROWS) {
      notes.accept("Skipping " + problem + ".");
    }
  }

  /** To end a refusal with. */
  private String remarked() {
    return remarks.stream()
        .map(remark -> ". " + remark.replaceFirst("\\.$", ""))
        .collect(Collectors.joining());
  }

  private void remark(String sentence) {
    if (remarks.size() < MOST_NOTES) {
      remarks.add(sentence);
    }
  }
}
