package io.quadrat.formats.crs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * Finds a datum by its name in the EPSG tables that come with Proj4J, as a .prj file gives only the
 * name.
 */
final class Datums {
  private static final Map<String, Integer> SYSTEMS = systems();

  private Datums() {}

  /** The code of longitude and latitude on a datum. */
  static OptionalInt system(String plainName) {
    Integer code =
        plainName.matches("wgs(19)?84|worldgeodeticsystem1984")
            ? Integer.valueOf(Codes.WGS84)
            : SYSTEMS.get(plainName.replace("israel1993", "israel"));
    return code == null ? OptionalInt.empty() : OptionalInt.of(code);
  }

  private static Map<String, Integer> systems() {
    Map<String, Integer> byDatum = new HashMap<>();
    read(
        "gcs.csv",
        row ->
            byDatum.putIfAbsent(
                row.get("DATUM_CODE"), Integer.valueOf(row.get("COORD_REF_SYS_CODE"))));
    Map<String, Integer> byName = new HashMap<>();
    read(
        "gdal_datum.csv",
        row -> {
          Integer system = byDatum.get(row.get("DATUM_CODE"));
          for (String column : List.of("DATUM_NAME", "ESRI_DATUM_NAME")) {
            if (system != null
                && Codes.isListed(system)
                && row.isSet(column)
                && !row.get(column).isEmpty()) {
              byName.putIfAbsent(WktNode.plain(row.get(column)), system);
            }
          }
        });
    return byName;
  }

  private static void read(String table, Consumer<CSVRecord> each) {
    CSVFormat format = CSVFormat.DEFAULT.builder().setHeader().setCommentMarker('#').get();
    try (CSVParser rows =
        CSVParser.parse(
            Objects.requireNonNull(Datums.class.getResourceAsStream("/proj4/" + table)),
            UTF_8,
            format)) {
      rows.forEach(each);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
