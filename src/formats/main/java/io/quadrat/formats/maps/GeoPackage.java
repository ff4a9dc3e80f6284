package io.quadrat.formats.maps;

import io.quadrat.formats.Feature;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.Layers;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import io.quadrat.formats.crs.Crs;
import io.quadrat.formats.table.GeometryText;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteLimits;

/** A table of features in a GeoPackage. The database is opened only for reading. */
public record GeoPackage(
    Source source,
    Path file,
    LoadOptions options,
    String table,
    String column,
    @Nullable String projection)
    implements Format {
  /** By the flags of a geometry. */
  private static final List<Integer> ENVELOPE_BYTES = List.of(0, 32, 48, 48, 64);

  private interface Job {
    void run(Statement statement) throws SQLException, IOException;
  }

  public static Format open(Source source, LoadOptions options) throws IOException {
    Path file = source.path();
    Map<String, GeoPackage> layers = new LinkedHashMap<>();
    query(
        source,
        file,
        statement -> {
          Set<String> tables = new HashSet<>();
          try (ResultSet found =
              statement.executeQuery(
                  "SELECT lower(name) FROM sqlite_master WHERE type = 'table'")) {
            while (found.next()) {
              tables.add(found.getString(1));
            }
          }
          if (!tables.containsAll(List.of("gpkg_geometry_columns", "gpkg_spatial_ref_sys"))) {
            throw new IOException(
                source.name()
                    + " is "
                    + (tables.contains("gpkg_contents")
                        ? "a GeoPackage without features"
                        : tables.contains("geometry_columns")
                            ? "SpatiaLite"
                            : tables.contains("metadata") ? "MBTiles" : "an SQLite database")
                    + ", which cannot be loaded; convert it first, as with ogr2ogr -f GPKG");
          }
          try (ResultSet found =
              statement.executeQuery(
                  "SELECT table_name, column_name, organization, organization_coordsys_id, definition FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)")) {
            while (found.next()) {
              String name = String.valueOf(found.getString(1));
              layers.put(
                  name,
                  new GeoPackage(
                      source,
                      file,
                      options,
                      name,
                      String.valueOf(found.getString(2)),
                      projection(found.getString(3), found.getInt(4), found.getString(5))));
            }
          }
          // A view is a program, which need not end.
          for (String name :
              options.layers.isEmpty() && layers.size() == 1 ? layers.keySet() : options.layers) {
            if (layers.keySet().stream().anyMatch(name::equalsIgnoreCase)
                && !tables.contains(name.toLowerCase(Locale.ROOT))) {
              throw new IOException(
                  source.name()
                      + " has \""
                      + name
                      + "\" as a view, which is not run; ogr2ogr -f GPKG makes a table of it");
            }
          }
        });
    return Layers.choose(
        source,
        options,
        "layer",
        layers.keySet(),
        name -> Objects.requireNonNull(layers.get(name)));
  }

  @Override
  public Units units() {
    return projection == null
        ? Units.UNKNOWN
        : Crs.isLocal(projection) ? Units.PLANAR : Units.DEGREES;
  }

  @Override
  public String choices() {
    return "GeoPackage features";
  }

  @Override
  public void read(FeatureSink sink) throws IOException {
    query(
        source,
        file,
        statement -> {
          String quoted = '"' + table.replace("\"", "\"\"") + '"';
          Set<String> truths = new HashSet<>();
          Set<String> counters = new HashSet<>();
          try (ResultSet columns = statement.executeQuery("PRAGMA table_info(" + quoted + ")")) {
            while (columns.next()) {
              String name = columns.getString("name");
              if ("boolean".equalsIgnoreCase(columns.getString("type"))) {
                truths.add(name);
              }
              // Each layer counts its rows from 1, so the layers of a world would replace each
              // other.
              if (columns.getInt("pk") > 0
                  && name.matches("(?i)(ogc_)?fid")
                  && !name.equalsIgnoreCase(options.idColumn)) {
                counters.add(name);
              }
            }
          }
          try (ResultSet rows = statement.executeQuery("SELECT * FROM " + quoted)) {
            for (long count = 1; rows.next(); count++) {
              long number = count;
              Map<String, Object> values = values(rows, truths, sink);
              values.keySet().removeAll(counters);
              Object geometry = rows.getObject(column);
              sink.row(
                  () -> "row " + number,
                  () ->
                      feature(geometry)
                          .with(values)
                          .namedByProperty(options)
                          .in(units() == Units.DEGREES ? projection : null));
            }
          }
        });
  }

  private Map<String, Object> values(ResultSet row, Set<String> truths, FeatureSink sink)
      throws SQLException {
    ResultSetMetaData columns = row.getMetaData();
    Map<String, Object> values = new LinkedHashMap<>();
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      String name = columns.getColumnName(i);
      Object value = name.equalsIgnoreCase(column) ? null : row.getObject(i);
      if (value instanceof byte[]) {
        sink.note("\"" + name + "\" holds bytes, and is left out.");
      } else if (value instanceof Integer || value instanceof Long) {
        long whole = ((Number) value).longValue();
        values.put(
            name,
            truths.contains(name)
                ? (Object) (whole != 0)
                : Feature.whole(BigInteger.valueOf(whole)));
      } else if (value != null && !(value instanceof Double number && !Double.isFinite(number))) {
        values.put(name, value);
      }
    }
    return values;
  }

  /** WKB behind a header and a bounding box. */
  private static Feature feature(@Nullable Object geometry) {
    if (geometry == null) {
      return Feature.of(null);
    }
    if (geometry instanceof byte[] bytes
        && bytes.length >= 8
        && bytes[0] == 'G'
        && bytes[1] == 'P') {
      int envelope = (bytes[3] >> 1) & 7;
      if ((bytes[3] & 0x10) != 0) {
        return Feature.of(null);
      }
      if (envelope < ENVELOPE_BYTES.size() && 8 + ENVELOPE_BYTES.get(envelope) < bytes.length) {
        return GeometryText.wkb(
            Arrays.copyOfRange(bytes, 8 + ENVELOPE_BYTES.get(envelope), bytes.length));
      }
    }
    throw new IllegalArgumentException("its geometry is not as a GeoPackage writes it");
  }

  private static @Nullable String projection(
      @Nullable String authority, int code, @Nullable String definition) {
    boolean coded = authority != null && authority.matches("(?i)EPSG|ESRI") && code > 0;
    if (definition != null
        && (definition.matches("(?s)\\s*(PROJ|GEOG|COMP).*") || Crs.isLocal(definition))
        && !definition.contains("Undefined")
        && (!coded || definition.contains("\"" + code + "\"]]"))) {
      return definition;
    }
    return coded ? authority + ":" + code : null;
  }

  private static void query(Source source, Path file, Job job) throws IOException {
    SQLiteConfig settings = new SQLiteConfig();
    settings.setReadOnly(true);
    // Without a log beside it nothing is in flight, and then no lock file is needed.
    String address =
        "jdbc:sqlite:"
            + file.toUri()
            + (Files.exists(Path.of(file + "-wal")) ? "" : "?immutable=1");
    try (Connection connection = settings.createConnection(address);
        Statement statement = connection.createStatement()) {
      connection
          .unwrap(SQLiteConnection.class)
          .setLimit(SQLiteLimits.SQLITE_LIMIT_LENGTH, MemoryLimit.WHOLE_BYTES / 2);
      statement.execute("PRAGMA trusted_schema = OFF");
      job.run(statement);
    } catch (SQLException e) {
      throw new IOException(
          source.name()
              + " is not a valid GeoPackage: "
              + String.valueOf(e.getMessage()).replaceFirst("^\\[\\w+] ", ""),
          e);
    }
  }
}
