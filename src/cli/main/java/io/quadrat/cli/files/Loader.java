package io.quadrat.cli.files;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import io.quadrat.grid.core.Limits;
import io.quadrat.server.convert.Axes;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Space;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Loads a file in two passes: the first checks every row and sends nothing, and the second sends.
 */
public final class Loader {
  static final Config SETTINGS =
      ConfigFactory.parseResources(Loader.class.getClassLoader(), "quadrat.conf")
          .withOnlyPath("quadrat")
          .resolve();
  static final Limits LIMITS = Limits.from(SETTINGS);
  private static final int BATCH_BYTES = 1 << 20;

  private final Source source;
  private final LoadOptions options;
  private final Consumer<String> notes;
  private final DoubleConsumer progress;

  private final List<Collider> batch = new ArrayList<>();
  private long batchBytes;
  private long sent;
  private long outside;

  /** What a load did. */
  public record Result(long colliders, long skipped, long repeated, long outside) {}

  public Loader(
      Source source, LoadOptions options, Consumer<String> notes, DoubleConsumer progress) {
    this.source = source;
    this.options = options;
    this.notes = notes;
    this.progress = progress;
  }

  public Result into(Quadrat quadrat, String name) throws IOException {
    return into(quadrat, name, new WorldOptions());
  }

  public Result into(Quadrat quadrat, String name, WorldOptions settings) throws IOException {
    World existing = find(quadrat.world(name));
    CheckedFile file;
    WorldClient world;
    if (existing != null) {
      settings.checkAgainst(existing);
      file = CheckedFile.of(source, options, existing, notes);
      world = quadrat.world(name);
    } else if (settings.copyOf != null) {
      World original = quadrat.world(settings.copyOf).describe().getWorld();
      file = CheckedFile.of(source, options, original, notes);
      World.Builder copy = World.newBuilder().setName(name);
      world = settings.create(quadrat, options.depth == null ? copy : copy.setDepth(options.depth));
    } else {
      file = CheckedFile.of(source, options, null, notes);
      World.Builder fresh = file.newWorld().setName(name);
      world = settings.create(quadrat, fresh);
      warnIfFleeting(fresh, settings.over(fresh.build()));
    }
    file.colliders(
        read -> {
          Collider collider = file.isTiled() ? markedAsTiled(read) : read;
          if (!batch.isEmpty() && batchBytes + collider.getSerializedSize() > BATCH_BYTES) {
            send(world, file);
          }
          batch.add(collider);
          batchBytes += collider.getSerializedSize();
        });
    send(world, file);
    if (outside > 0) {
      notes.accept(
          "Outside the world's bounds, where no query finds them: "
              + Words.count(outside, "collider")
              + ".");
    }
    return new Result(file.good() - file.repeated(), file.skipped(), file.repeated(), outside);
  }

  public static ShapeReader readerFor(World world, Limits limits) {
    return new ShapeReader(
        world.getSpace() == Space.SPACE_GEOGRAPHIC,
        Math.max(2, world.getDimensions()),
        new Axes(world.getUpAxis() == UpAxis.UP_AXIS_Y),
        limits);
  }

  /** A world cannot say that y points down, so the viewer looks for this property. */
  private static Collider markedAsTiled(Collider collider) {
    Collider.Builder marked = collider.toBuilder();
    if (!collider.getProperties().containsFields("tiled")) {
      marked.getPropertiesBuilder().putFields("tiled", Shapes.value(true));
    }
    return marked.build();
  }

  /** Who restores an export may not expect the world to go away again. */
  private void warnIfFleeting(World.Builder exported, World.Builder made) {
    if (exported.getDurability() == Durability.DURABILITY_MEMORY
        && made.getDurability() == Durability.DURABILITY_MEMORY) {
      notes.accept("The world is in memory only, as the exported one was; --no-memory saves it.");
    }
    if (exported.getIdleSeconds() != 0 && made.getIdleSeconds() != 0) {
      notes.accept("The world is deleted when idle, as the exported one was; --idle 0 keeps it.");
    }
  }

  private void send(WorldClient world, CheckedFile file) {
    try {
      outside += world.put(batch).getOutsideCount();
    } catch (StatusRuntimeException refused) {
      notes.accept(
          "The load stopped after "
              + Words.count(sent, "collider")
              + " of "
              + file.good()
              + ", and the world keeps those.");
      throw refused;
    }
    sent += batch.size();
    progress.accept(file.good() == 0 ? 1 : (double) sent / file.good());
    batch.clear();
    batchBytes = 0;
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
