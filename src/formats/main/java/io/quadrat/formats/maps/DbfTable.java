package io.quadrat.formats.maps;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.primitives.Doubles;
import io.quadrat.formats.Encodings;
import io.quadrat.formats.Feature;
import io.quadrat.formats.Source;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The dBASE table of a Shapefile. */
final class DbfTable {
  /**
   * The code pages of the usual language drivers. Programs write 0x57 whatever their text is, so
   * that one says nothing.
   */
  private static final Map<Integer, String> PAGES =
      Splitter.on(' ')
          .withKeyValueSeparator('=')
          .split(
              "01=437 02=850 03=1252 13=932 26=866 4D=936 4E=949 4F=950 50=874 58=1252 59=1252 64=852 65=866 66=865 6A=737 6B=857 78=950 79=949 7A=936 7B=932 7C=874 7D=1255 7E=1256 C8=1250 C9=1251 CA=1254 CB=1253 CC=1257")
          .entrySet()
          .stream()
          .collect(
              Collectors.toUnmodifiableMap(
                  page -> Integer.parseInt(page.getKey(), 16), Map.Entry::getValue));

  private static final Pattern WHOLE = Pattern.compile("[-+]?\\d+");
  private static final Pattern DATE = Pattern.compile("(\\d{4})(\\d\\d)(\\d\\d)");

  private final Source source;
  private final List<Column> columns = new ArrayList<>();
  private final long rows;
  private final int headerBytes;
  private final int rowBytes;
  private final Charset charset;
  private final boolean guessed;

  private record Column(String name, char type, int start, int length) {}

  DbfTable(Source source, @Nullable String encoding) throws IOException {
    this.source = source;
    ByteBuffer header;
    try (InputStream in = source.bytes()) {
      header = ByteBuffer.wrap(in.readNBytes(1 << 16)).order(ByteOrder.LITTLE_ENDIAN);
    }
    if (header.limit() < 32) {
      throw damaged();
    }
    rows = Integer.toUnsignedLong(header.getInt(4));
    headerBytes = header.getChar(8);
    rowBytes = header.getChar(10);
    if (headerBytes < 32 || headerBytes > header.limit() || rowBytes == 0) {
      throw damaged();
    }
    String page = encoding != null ? encoding : PAGES.get(header.get(29) & 0xFF);
    charset =
        page == null
            ? isUtf8() ? UTF_8 : Encodings.WINDOWS
            : Encodings.named(page)
                .orElseThrow(
                    () ->
                        new IOException(
                            source.name()
                                + " has the encoding \""
                                + Ascii.truncate(page, 40, "...")
                                + "\", which is not known; name it with --encoding"));
    guessed = page == null && !charset.equals(UTF_8);
    Set<String> taken = new HashSet<>();
    for (int at = 32, start = 1; at + 32 <= headerBytes && header.get(at) != '\r'; at += 32) {
      String given =
          new String(header.array(), at, 11, charset).replaceFirst("(?s)\0.*", "").strip();
      // Names are cut to ten letters, which can make two the same.
      Column column =
          new Column(
              taken.add(given) ? given : given + " " + (columns.size() + 1),
              (char) header.get(at + 11),
              start,
              header.get(at + 16) & 0xFF);
      start += column.length;
      if (start > rowBytes) {
        throw damaged();
      }
      columns.add(column);
    }
  }

  /** Words for the user if the encoding is a guess, or else none. */
  String guess() {
    return guessed ? "; text as Windows-1252 (--encoding names another)" : "";
  }

  Cursor open() throws IOException {
    return new Cursor();
  }

  /** Reads the rows in order. */
  final class Cursor implements Closeable {
    private final InputStream in = source.bytes();
    private long read;

    private Cursor() throws IOException {
      in.skipNBytes(headerBytes);
    }

    boolean hasMore() {
      return read < rows;
    }

    /** Null for a row that was deleted. */
    @Nullable Map<String, Object> next() throws IOException {
      byte[] row = bytes();
      if (row[0] == '*') {
        return null;
      }
      Map<String, Object> values = new LinkedHashMap<>();
      for (Column column : columns) {
        Object value = value(column, row);
        if (value != null) {
          values.put(column.name, value);
        }
      }
      return values;
    }

    private byte[] bytes() throws IOException {
      byte[] row = in.readNBytes(rowBytes);
      if (row.length < rowBytes || read++ == rows) {
        throw new IOException(
            source.name() + " is cut off, or has fewer rows than there are shapes");
      }
      return row;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }

  private @Nullable Object value(Column column, byte[] row) {
    int end = column.start + column.length;
    if (column.type == 'I' && column.length == 4) {
      return ByteBuffer.wrap(row).order(ByteOrder.LITTLE_ENDIAN).getInt(column.start);
    }
    while (end > column.start && (row[end - 1] == ' ' || row[end - 1] == 0)) {
      end--;
    }
    String text = new String(row, column.start, end - column.start, charset).strip();
    if (text.isEmpty()) {
      return null;
    }
    return switch (column.type) {
      case 'N', 'F' -> number(text);
      case 'L' ->
          "TtYy".contains(text) ? Boolean.TRUE : "FfNn".contains(text) ? Boolean.FALSE : null;
      case 'D' -> text.equals("00000000") ? null : DATE.matcher(text).replaceFirst("$1-$2-$3");
      default -> text;
    };
  }

  /** Stars stand for no value. */
  private static @Nullable Object number(String text) {
    if (WHOLE.matcher(text).matches()) {
      return Feature.whole(new BigInteger(text));
    }
    Double number = Doubles.tryParse(text.replace(',', '.'));
    return number == null
        ? text.startsWith("*") ? null : text
        : Double.isFinite(number) ? number : null;
  }

  /** A value that was cut to its width may end in half a character, so most is enough. */
  private boolean isUtf8() throws IOException {
    long lead = 0;
    try (Cursor all = new Cursor()) {
      while (all.hasMore()) {
        lead +=
            new String(all.bytes(), UTF_8)
                .chars()
                .map(c -> c == '\uFFFD' ? -1 : c > 127 ? 1 : 0)
                .sum();
      }
    }
    return lead >= 0;
  }

  private IOException damaged() {
    return new IOException(source.name() + " is a damaged dBASE table");
  }
}
