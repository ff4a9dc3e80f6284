package io.quadrat.cli.files;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.cli.Printer;
import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import io.quadrat.geometry.plane.Rect;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.convert.Axes;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.ChangesReader;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Point;
import io.quadrat.v1.Space;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Loads a file in two passes: the first checks every row and sends nothing, and the second sends.
 */
public final class Loader {
  private static final int BATCH_BYTES = 1 << 20;
  private static final int NAMED_BAD_ROWS = 10;

  private final Source source;
  private final LoadOptions options;
  private final Consumer<String> notes;
  private final DoubleConsumer progress;
  static final Config SETTINGS =
      ConfigFactory.parseResources(Loader.class.getClassLoader(), "quadrat.conf")
          .withOnlyPath("quadrat")
          .resolve();
  private static final Limits LIMITS = Limits.from(SETTINGS);

  /** Rows with no id count up from here, below 2^53 so that JavaScript can hold them. */
  private final long firstFreshId = ThreadLocalRandom.current().nextLong(1L << 40, 1L << 52);

  private final List<Collider> batch = new ArrayList<>();
  private @Nullable Rect extent;
  private long good;
  private long bad;
  private long empty;
  private long sent;
  private long batchBytes;
  private long outside;

  /** What a load did. */
  public record Result(long colliders, long skipped, long repeated, long outside) {}

  public Loader(
      Source source, LoadOptions options, Consumer<String> notes, DoubleConsumer progress) {
    this.progress = progress;
    this.source = source;
    this.options = options;
    this.notes = notes;
  }

  public Result into(Quadrat quadrat, String name) throws IOException {
    World existing = find(quadrat.world(name));
    Format format = Format.of(source, options);
    World known = existing != null ? existing : format.world().orElse(null);
    World space = known == null ? format.space().build() : known;
    ChangesReader checker = new ChangesReader(readerFor(space, LIMITS));
    SeenIds.Repeats repeats = check(format, checker);
    notes.accept("Reading " + format.choices() + source.guess() + ".");
    if (repeats.count() > 0) {
      notes.accept(
          "An id is repeated in "
              + Printer.count(repeats.count(), "row")
              + ", first on line "
              + repeats.firstLine()
              + "; the last row with each id is kept.");
    }
    WorldClient world =
        existing == null
            ? quadrat.create(
                known == null
                    ? newWorld(space.toBuilder().setName(name))
                    : known.toBuilder().setName(name))
            : quadrat.world(name);
    AtomicLong rows = new AtomicLong();
    format.read(
        new Format.Rows() {
          @Override
          public void row(long line, Supplier<Collider.Builder> reader) {
            Collider collider;
            try {
              collider = identified(reader.get(), rows.getAndIncrement());
              if (bad > 0) {
                checked(collider, checker);
              }
            } catch (IllegalArgumentException reported) {
              return;
            }
            batch.add(collider);
            batchBytes += collider.getSerializedSize();
            if (batchBytes > BATCH_BYTES) {
              send(world);
            }
          }

          @Override
          public boolean isOnGlobe() {
            return checker.shapes().geographic();
          }
        });
    send(world);
    if (outside > 0) {
      notes.accept(
          "Outside the world's bounds, where no query finds them: "
              + Printer.count(outside, "collider")
              + ".");
    }
    return new Result(good - repeats.count(), bad + empty, repeats.count(), outside);
  }

  private SeenIds.Repeats check(Format format, ChangesReader checker) throws IOException {
    try (SeenIds seen = new SeenIds()) {
      format.read(
          new Format.Rows() {
            @Override
            public void row(long line, Supplier<Collider.Builder> reader) {
              try {
                io.quadrat.index.Collider collider =
                    checked(identified(reader.get(), good), checker);
                extent =
                    extent == null ? collider.shape().bounds() : extent.union(collider.shape());
                seen.add(collider.id(), line);
                good++;
              } catch (IllegalArgumentException e) {
                onBadRow(source.name() + " " + format.place(line) + ": " + e.getMessage());
              }
            }

            @Override
            public void empty() {
              empty++;
            }

            @Override
            public boolean isOnGlobe() {
              return checker.shapes().geographic();
            }
          });
      if (good == 0 && format.world().isEmpty()) {
        throw new IOException(source.name() + " has no row that can be loaded");
      }
      return seen.repeats();
    }
  }

  private void onBadRow(String problem) {
    if (!options.skipBad) {
      throw Refusal.invalid(problem + "; nothing was loaded (--skip-bad loads the other rows)");
    }
    if (++bad <= NAMED_BAD_ROWS) {
      notes.accept("Skipping " + problem + ".");
    }
  }

  private Collider identified(Collider.Builder collider, long row) {
    return (collider.hasId() || !collider.getKey().isEmpty()
            ? collider
            : collider.setId(firstFreshId + row))
        .build();
  }

  /** Applies the node's own checks. */
  private static io.quadrat.index.Collider checked(Collider collider, ChangesReader checker) {
    try {
      return BadField.refusing(() -> checker.collider(collider));
    } catch (Refusal e) {
      Point at = collider.getShape().getPoint();
      boolean swapped =
          checker.shapes().geographic()
              && Math.abs(at.getY()) > 90
              && Math.abs(at.getY()) <= 180
              && Math.abs(at.getX()) <= 90;
      throw new IllegalArgumentException(
          String.valueOf(e.getMessage()).replaceFirst("^shape\\.point\\.[xy]: the", "the")
              + (swapped ? " (latitude and longitude look swapped)" : ""),
          e);
    }
  }

  private void send(WorldClient world) {
    outside += world.put(batch).getOutsideCount();
    sent += batch.size();
    progress.accept(good == 0 ? 1 : (double) sent / good);
    batch.clear();
    batchBytes = 0;
  }

  public static ShapeReader readerFor(World world, Limits limits) {
    return new ShapeReader(
        world.getSpace() == Space.SPACE_GEOGRAPHIC,
        Math.max(2, world.getDimensions()),
        new Axes(world.getUpAxis() == UpAxis.UP_AXIS_Y),
        limits);
  }

  private World.Builder newWorld(World.Builder world) {
    if (world.getSpace() != Space.SPACE_GEOGRAPHIC) {
      Rect around = requireNonNull(extent);
      world.setBounds(
          Replies.rect(
              world.getDimensions() == 3
                  ? around.grown(around.size() / 8 + 1)
                  : around.width() > 0 && around.height() > 0 ? around : around.grown(1)));
    }
    return options.depth == null ? world : world.setDepth(options.depth);
  }

  private static @Nullable World find(WorldClient world) {
    try {
      return world.describe().getWorld();
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() != Status.Code.NOT_FOUND) {
        throw e;
      }
      return null;
    }
  }
}
