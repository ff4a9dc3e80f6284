package io.quadrat.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.quadrat.api.Json;
import io.quadrat.client.Shapes;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import io.quadrat.geometry.query.Touch;
import io.quadrat.index.collider.Fields;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import picocli.CommandLine;

/** What a load would send to a new world, and say. Both passes run, with no node. */
record Parsed(World world, List<Collider> colliders, String said) {
  static Parsed file(Path file, String... flags) throws IOException {
    try (Source source = Source.of(file.toString())) {
      return of(source, flags);
    }
  }

  static Parsed fixture(String name, String... flags) throws IOException {
    return file(Loaded.fixture(name), flags);
  }

  static Parsed bytes(byte[] content, String... flags) throws IOException {
    try (Source source = new Source("file", () -> new ByteArrayInputStream(content))) {
      return of(source, flags);
    }
  }

  static Parsed text(String content, String... flags) throws IOException {
    return bytes(content.getBytes(UTF_8), flags);
  }

  /** For a table of cases, in which ' stands for a double quote and ~ for a line break. */
  static Parsed brief(String content, String flags) throws IOException {
    return text(
        content.replace('\'', '"').replace('~', '\n'),
        flags == null ? new String[0] : flags.split(" "));
  }

  static String refusal(org.assertj.core.api.ThrowableAssert.ThrowingCallable load) {
    Throwable refusal = catchThrowable(load);
    assertThat(refusal).isInstanceOfAny(IOException.class, BadFile.class);
    return refusal.getMessage();
  }

  static byte[] zip(Map<String, byte[]> files) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue());
      }
    }
    return bytes.toByteArray();
  }

  /**
   * Such as: globe #1 point 2 48 a=1 b='x'; key point 3 49. Fresh ids are left out, and numbers
   * have four decimals.
   */
  String summary() {
    return (world.getSpace() == Space.SPACE_GEOGRAPHIC ? "globe " : "plane ")
        + colliders.stream().map(Parsed::summary).collect(Collectors.joining("; "));
  }

  List<String> at(double x, double y) {
    ShapeReader shapes = Loader.readerFor(world, Loader.LIMITS);
    return colliders.stream()
        .filter(
            each ->
                Touch.test(shapes.region(Shapes.circle(x, y, 1e-6)), shapes.shape(each.getShape())))
        .map(Words::name)
        .toList();
  }

  private static Parsed of(Source source, String... flags) throws IOException {
    List<String> notes = new ArrayList<>();
    CheckedFile file =
        CheckedFile.of(
            source,
            flags.length == 0
                ? new LoadOptions()
                : new CommandLine(new LoadOptions())
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .parseArgs(flags)
                    .commandSpec()
                    .commandLine()
                    .getCommand(),
            null,
            notes::add);
    List<Collider> colliders = new ArrayList<>();
    file.colliders(colliders::add);
    return new Parsed(file.newWorld().build(), colliders, String.join("\n", notes));
  }

  private static String summary(Collider collider) {
    String name =
        collider.hasId()
            ? collider.getId() >= 1L << 40 && collider.getId() < 1L << 53
                ? ""
                : "#" + Words.name(collider) + " "
            : collider.getKey() + " ";
    return name
        + summary(collider.getShape())
        + new TreeMap<>(collider.getProperties().getFieldsMap())
            .entrySet().stream()
                .map(
                    property ->
                        " "
                            + property.getKey()
                            + "="
                            + (property.getValue().hasNumberValue()
                                ? Words.text(property.getValue())
                                : Json.print(property.getValue()).replace('"', '\'')))
                .collect(Collectors.joining());
  }

  private static String summary(Shape shape) {
    return shape.getKindCase().name().toLowerCase(Locale.ROOT)
        + numbers((com.google.protobuf.Message) shape.getAllFields().values().iterator().next());
  }

  private static String numbers(Object value) {
    if (value instanceof Shape part) {
      return " " + summary(part);
    }
    if (value instanceof com.google.protobuf.Message message) {
      return message.getDescriptorForType().getFields().stream()
          .map(field -> numbers(message.getField(field)))
          .collect(Collectors.joining());
    }
    return value instanceof List<?> list
        ? list.stream().map(Parsed::numbers).collect(Collectors.joining())
        : " " + Fields.text(Math.rint(((Number) value).doubleValue() * 1e4) / 1e4 + 0.0);
  }
}
