package io.quadrat.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.formats.BadFile;
import io.quadrat.formats.Geometries;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DamagedFilesTest {
  @Test
  void readersGiveUpOnAShapeWhereANodeWouldRefuseIt() {
    assertThat(Geometries.MOST_VERTICES).isEqualTo(Loader.LIMITS.colliderVertices());
  }

  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 60);
  private static final List<String> TOKENS =
      List.of(
          "",
          "-",
          "-1",
          "0",
          "1e999",
          "NaN",
          "2147483647",
          "99999999999999999999",
          "null",
          "[]",
          "{}",
          "\"",
          "\"a\"",
          ",",
          "\n",
          "[",
          "<a>",
          "°");

  @TempDir Path folder;

  /** Whatever the damage, the file loads or is refused in a sentence. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "dms.csv",
        "wkt.csv",
        "latlon-column.csv",
        "total-row.csv",
        "typed.kml",
        "shops.gpx",
        "tiled.tmj",
        "tiled.tmx",
        "topology.json",
        "overpass.json",
        "stations.json",
        "level.obj",
        "levels/skin.gltf",
        "levels/sparse-offset.gltf",
        "levels/isogrid.tmx",
        "isodate.xlsx",
        "export-2.jsonl",
        "gdal/zones.geojson",
        "gdal/zones.csv",
        "gdal/zones.kml",
        "gdal/zones.shp.zip",
        "gdal/places.xlsx"
      })
  void aFuzzedFileNeverCrashesItsReader(String name) throws IOException {
    byte[] whole = Files.readAllBytes(Loaded.fixture(name));
    assertThat(Parsed.bytes(whole).colliders()).isNotEmpty();
    Map<String, byte[]> parts = unzipped(whole);
    Random random = new Random(name.hashCode());
    int refused = 0;
    for (int round = 0; round < ROUNDS; round++) {
      Map<String, byte[]> changed = new TreeMap<>(parts);
      if (!parts.isEmpty()) {
        changed.compute(
            List.copyOf(parts.keySet()).get(random.nextInt(parts.size())),
            (part, bytes) -> damaged(bytes, random));
      }
      byte[] file =
          parts.isEmpty() || round % 8 == 0 ? damaged(whole, random) : Parsed.zip(changed);
      try {
        Parsed.bytes(file);
      } catch (IOException | BadFile | IllegalArgumentException e) {
        refused++;
        assertThat(e.getMessage())
            .as("round %d", round)
            .isNotBlank()
            .doesNotContain("java.", "Exception", "Cannot invoke", "out of bounds");
      }
    }
    assertThat(refused).isPositive();
  }

  /** In a process of its own, as the limits follow the heap. */
  @Test
  void whatExpandsPastALimitIsRefusedWithinASmallHeap() throws IOException, InterruptedException {
    Path said = folder.resolve("said");
    Process small =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Oversized.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(said.toFile())
            .start();
    try {
      assertThat(small.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      small.destroyForcibly();
    }
    assertThat(Files.readAllLines(said))
        .hasSize(Oversized.FILES.size() + 2)
        .allMatch(line -> line.contains("past the limit"));
  }

  @Test
  void xmlExpandsNoEntityAndReadsNoOtherFile() throws IOException {
    Path other = Files.writeString(folder.resolve("other.txt"), "private");
    for (String entity : List.of("'aaaa'", "SYSTEM '" + other.toUri() + "'")) {
      assertThat(
              Parsed.refusal(
                  () ->
                      Parsed.text(
                          "<!DOCTYPE kml [<!ENTITY a "
                              + entity
                              + ">]><kml><Placemark><name>&a;</name></Placemark></kml>")))
          .contains("never expanded")
          .doesNotContain("private");
    }
  }

  @Test
  void anArchiveIsHeldToTheSizesThatItStates() throws IOException {
    byte[] zip = Parsed.zip(Map.of("a.csv", ("x,y\n" + "1,2\n".repeat(999)).getBytes(UTF_8)));
    ByteBuffer.wrap(zip)
        .putInt(
            new String(zip, StandardCharsets.ISO_8859_1).indexOf("PK\1\2") + 24,
            Integer.reverseBytes(100));
    assertThat(Parsed.refusal(() -> Parsed.bytes(zip)))
        .contains("expands past the size that it states");
  }

  /** Reads files with one item of 40 MiB, and archives of 150 MiB of blanks. */
  static final class Oversized {
    /** A beginning, what is then repeated, and an end if it needs one. */
    static final List<List<String>> FILES =
        List.of(
            List.of("x,y\n1,", "a"),
            List.of("x,y\n", "a,"),
            List.of("[{\"x\":1,\"y\":[", "{},", "{}]}]"),
            List.of("[{\"x\":\"", "a"),
            List.of("<kml><Placemark><name>", "a"),
            List.of("<kml><Placemark>", "<a b=''/>"),
            List.of("<kml><!--", "a"),
            List.of("<kml>", "<a>"),
            List.of("v 0 0 0\n", "f 1 1 1\n"));

    public static void main(String[] args) throws IOException {
      LoadOptions options = new LoadOptions();
      options.encoding = "UTF-8";
      for (List<String> file : FILES) {
        byte[] block = file.get(1).repeat(1 << 14).getBytes(UTF_8);
        report(
            new Source(
                "file",
                () ->
                    new SequenceInputStream(
                        com.google.common.collect.Iterators.asEnumeration(
                            Stream.concat(
                                    Stream.of(file.get(0).getBytes(UTF_8)),
                                    Stream.concat(
                                        Stream.generate(() -> block)
                                            .limit((40 << 20) / block.length),
                                        file.stream().skip(2).map(end -> end.getBytes(UTF_8))))
                                .map(ByteArrayInputStream::new)
                                .iterator()))),
            options);
      }
      for (boolean zip : List.of(true, false)) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = zip ? new ZipOutputStream(packed) : new GZIPOutputStream(packed)) {
          if (out instanceof ZipOutputStream archive) {
            archive.putNextEntry(new ZipEntry("doc.kml"));
          }
          byte[] blanks = " ".repeat(1 << 20).getBytes(UTF_8);
          for (int i = 0; i < 150; i++) {
            out.write(blanks);
          }
        }
        Path file = Files.write(Files.createTempFile("packed", ""), packed.toByteArray());
        report(Source.of(file.toString()), new LoadOptions());
        Files.delete(file);
      }
    }

    private static void report(Source source, LoadOptions options) {
      try (source) {
        CheckedFile.of(source, options, null, note -> {});
      } catch (IOException | BadFile e) {
        System.out.println(e.getMessage());
      }
    }
  }

  private static byte[] damaged(byte[] whole, Random random) {
    byte[] bytes = whole.clone();
    int at = random.nextInt(bytes.length);
    String text = new String(bytes, StandardCharsets.ISO_8859_1);
    List<java.util.regex.MatchResult> words =
        Pattern.compile("\"[^\"]*\"|[\\w.]+|\\[[^\\[\\]]*]").matcher(text).results().toList();
    int way = random.nextInt(6);
    if (way == 0) {
      return Arrays.copyOf(bytes, at);
    }
    if (way < 3 || words.isEmpty()) {
      bytes[at] = (byte) random.nextInt(256);
      return bytes;
    }
    java.util.regex.MatchResult word = words.get(random.nextInt(words.size()));
    return (text.substring(0, word.start())
            + TOKENS.get(random.nextInt(TOKENS.size()))
            + text.substring(word.end()))
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  private static Map<String, byte[]> unzipped(byte[] file) throws IOException {
    Map<String, byte[]> parts = new TreeMap<>();
    try (java.util.zip.ZipInputStream zip =
        new java.util.zip.ZipInputStream(new ByteArrayInputStream(file))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        parts.put(entry.getName(), zip.readAllBytes());
      }
    }
    parts.values().removeIf(bytes -> bytes.length == 0);
    return parts;
  }
}
