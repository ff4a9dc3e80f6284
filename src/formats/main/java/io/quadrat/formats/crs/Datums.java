package io.quadrat.formats.crs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * Finds a datum by its name in the EPSG tables that come with Proj4J, as a .prj file gives only the
 * name.
 */
final class Datums {
  private Datums() {}

  /** The PROJ parameter that leads from it to WGS 84, or none. */
  static String shift(String plainName) {
    if (plainName.matches("wgs(19)?84|worldgeodeticsystem1984")) {
      return "+datum=WGS84";
    }
    return find(
            "gdal_datum.csv",
            "DATUM_CODE",
            row ->
                Stream.of("DATUM_NAME", "ESRI_DATUM_NAME")
                    .anyMatch(
                        column ->
                            row.isSet(column) && WktNode.plain(row.get(column)).equals(plainName)))
        .flatMap(
            datum ->
                find("gcs.csv", "COORD_REF_SYS_CODE", row -> row.get("DATUM_CODE").equals(datum)))
        .flatMap(
            system ->
                Stream.of(Crs.coded("EPSG", system).text().split(" "))
                    .filter(part -> part.matches("\\+(datum|towgs84)=.*"))
                    .findFirst())
        .orElse("");
  }

  private static Optional<String> find(String table, String column, Predicate<CSVRecord> wanted) {
    CSVFormat format = CSVFormat.DEFAULT.builder().setHeader().setCommentMarker('#').get();
    try (CSVParser rows =
        CSVParser.parse(
            Objects.requireNonNull(Datums.class.getResourceAsStream("/proj4/" + table)),
            UTF_8,
            format)) {
      return rows.stream().filter(wanted).findFirst().map(row -> row.get(column));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
