package io.quadrat.formats;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a user can say about a file. What is left unsaid is worked out from it. */
public final class LoadOptions implements Cloneable {
  /** The character before a number's fraction. */
  public enum Decimal {
    POINT,
    COMMA
  }

  @Option(
      names = "--x",
      paramLabel = "COLUMN",
      description = "The column of x or longitude. Without a header, its number from 1.")
  public @Nullable String xColumn;

  @Option(names = "--y", paramLabel = "COLUMN", description = "The column of y or latitude.")
  public @Nullable String yColumn;

  @Option(
      names = "--geometry",
      paramLabel = "COLUMN",
      description = "The column of WKT, WKB, GeoJSON or whole positions.")
  public @Nullable String geometryColumn;

  @Option(names = "--id", paramLabel = "COLUMN", description = "The column of ids or text keys.")
  public @Nullable String idColumn;

  @Option(names = "--keys", description = "Take the ids as text keys, even if all are numbers.")
  public boolean keys;

  @Option(
      names = "--geographic",
      description = "Make a geographic world, whatever the columns are called.")
  public boolean geographic;

  @Option(
      names = "--crs",
      paramLabel = "CRS",
      description =
          "The file's projection, as EPSG:27700, a PROJ string or WKT. With none, the coordinates stay as they are, in a planar world.")
  public @Nullable String crs;

  @Option(names = "--swap", description = "Exchange x and y, for a file with latitude first.")
  public boolean swap;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of the text, such as Shift_JIS or windows-1251.")
  public @Nullable String encoding;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma: what comes before a fraction in a table.")
  public @Nullable Decimal decimal;

  @Option(
      names = "--layer",
      paramLabel = "NAME",
      description = "The layer, sheet, list or archived file to load. May be repeated.")
  public List<String> layers = new ArrayList<>();

  @Option(
      names = "--solid",
      paramLabel = "LAYER",
      description = "A tile layer of a Tiled map whose tiles all block. May be repeated.")
  public List<String> solid = new ArrayList<>();

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "Give a new world a fixed tree of this depth.")
  public @Nullable Integer depth;

  @Option(names = "--skip-bad", description = "Load the good rows even if some are bad.")
  public boolean skipBad;

  @Mixin public final CollisionOptions collisions = new CollisionOptions();

  /** For a file that --layer chose from an archive. */
  LoadOptions withoutLayers() {
    try {
      LoadOptions copy = (LoadOptions) super.clone();
      copy.layers = List.of();
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The projection to convert from, if one was given. */
  public @Nullable String projection() {
    return "none".equalsIgnoreCase(crs) ? null : crs;
  }
}
