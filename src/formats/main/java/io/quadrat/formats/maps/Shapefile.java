package io.quadrat.formats.maps;

import com.google.common.base.Strings;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.Geometries;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import io.quadrat.formats.crs.Crs;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An Esri Shapefile, with the index, table, projection and code page that lie beside it. */
public final class Shapefile implements Format {
  private static final int HEADER_BYTES = 100;
  private static final int POINT = 1;
  private static final int LINE = 3;
  private static final int POLYGON = 5;
  private static final int POINTS = 8;
  private static final int POINT_Z = 11;
  private static final int MULTIPATCH = 31;

  private final Source source;
  private final LoadOptions options;
  private final Path shapes;
  private final Optional<Source> index;
  private final Optional<DbfTable> table;
  private final @Nullable String projection;

  public Shapefile(Source source, LoadOptions options) throws IOException {
    if (source.name().matches("(?is).*\\.shx")) {
      throw new IOException(
          source.name() + " is the index of a Shapefile; give the .shp file beside it");
    }
    this.source = source;
    this.options = options;
    shapes = source.path();
    index = source.companion("shx");
    Source dbf = source.companion("dbf").orElse(null);
    table =
        dbf == null
            ? Optional.empty()
            : Optional.of(
                new DbfTable(dbf, options.encoding != null ? options.encoding : text("cpg")));
    projection = text("prj");
  }

  @Override
  public Units units() {
    return projection == null
        ? Units.UNKNOWN
        : Crs.isLocal(projection) ? Units.PLANAR : Units.DEGREES;
  }

  @Override
  public String choices() {
    return "a Shapefile" + table.map(DbfTable::guess).orElse("");
  }

  @Override
  public void read(FeatureSink sink) throws IOException {
    if (table.isEmpty()) {
      sink.note("There is no .dbf file beside it, so the shapes have no properties.");
    }
    if (projection == null && options.crs == null) {
      sink.note("There is no .prj file beside it; --crs names its projection.");
    }
    try (RandomAccessFile file = new RandomAccessFile(shapes.toFile(), "r");
        DataInputStream places = index.isEmpty() ? null : new DataInputStream(index.get().bytes());
        DbfTable.Cursor rows = table.isEmpty() ? null : table.get().open()) {
      file.seek(24);
      long stated = 2 * Integer.toUnsignedLong(file.readInt());
      long size = file.length();
      if (size < stated) {
        throw new EOFException();
      }
      if (places != null) {
        places.skipNBytes(HEADER_BYTES);
      }
      long count = 0;
      for (long at = next(places, HEADER_BYTES, stated);
          at >= 0;
          at = next(places, file.getFilePointer(), stated)) {
        long number = ++count;
        ByteBuffer shape = record(file, at, size);
        Map<String, Object> properties = rows == null ? Map.of() : rows.next();
        if (properties != null) {
          sink.row(
              () -> "record " + number,
              () ->
                  shape(shape)
                      .feature(properties)
                      .namedByProperty(options)
                      .in(units() == Units.DEGREES ? projection : null));
        }
      }
      if (rows != null && rows.hasMore()) {
        throw new IOException(
            source.name()
                + " has "
                + Words.count(count, "shape")
                + ", and its .dbf file has more rows");
      }
    } catch (EOFException e) {
      throw new IOException(source.name() + " is a damaged or cut-off Shapefile", e);
    }
  }

  /** Where the next record begins, or -1. An edited file has gaps, which only its index knows. */
  private static long next(@Nullable DataInputStream places, long following, long end)
      throws IOException {
    if (places == null) {
      return following < end ? following : -1;
    }
    byte[] entry = places.readNBytes(8);
    return entry.length < 8 ? -1 : 2 * Integer.toUnsignedLong(ByteBuffer.wrap(entry).getInt());
  }

  private ByteBuffer record(RandomAccessFile file, long at, long size) throws IOException {
    byte[] header = new byte[8];
    file.seek(at);
    file.readFully(header);
    long length = 2 * Integer.toUnsignedLong(ByteBuffer.wrap(header).getInt(4));
    if (at < HEADER_BYTES || at + header.length + length > size) {
      throw new EOFException();
    }
    if (length > MemoryLimit.WHOLE_BYTES) {
      throw MemoryLimit.past(source.name(), MemoryLimit.WHOLE_BYTES, "for one record");
    }
    byte[] content = new byte[(int) length];
    file.readFully(content);
    return ByteBuffer.wrap(content).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Types with heights or measures are 10 or 20 more, and have those after x and y. */
  private static Geometries shape(ByteBuffer record) {
    Geometries all = new Geometries();
    try {
      int type = record.getInt();
      switch (type < 30 ? type % 10 : type) {
        case 0 -> {}
        case POINT ->
            point(
                record.getDouble(),
                record.getDouble(),
                type == POINT_Z ? record.getDouble() : Double.NaN,
                all);
        case POINTS -> {
          record.get(new byte[32]);
          double[] xy = vertices(record, record.getInt());
          IntStream.range(0, xy.length / 2).forEach(i -> all.point(xy[2 * i], xy[2 * i + 1]));
        }
        case LINE -> parts(record).forEach(all::line);
        case POLYGON -> EsriRings.add(parts(record), all);
        default ->
            throw new IllegalArgumentException(
                type == MULTIPATCH
                    ? "a multipatch cannot be loaded; ogr2ogr -nlt MULTIPOLYGON makes polygons of it"
                    : type + " is not a type of shape");
      }
      return all;
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("it is shorter than its counts say", e);
    }
  }

  /** An empty point is written as NaN, or as a huge negative number. */
  private static void point(double x, double y, double z, Geometries all) {
    if (x > -1e38 || y > -1e38) {
      all.point(x, y, z > -1e38 ? z : Double.NaN);
    }
  }

  private static List<double[]> parts(ByteBuffer record) {
    record.get(new byte[32]);
    int parts = record.getInt();
    int count = record.getInt();
    if (parts < 0 || parts > record.remaining() / 4) {
      throw new BufferUnderflowException();
    }
    Geometries.checkVertices(parts);
    int[] starts =
        IntStream.rangeClosed(0, parts)
            .map(part -> part < parts ? record.getInt() : count)
            .toArray();
    double[] xy = vertices(record, count);
    if (IntStream.range(0, parts)
        .anyMatch(part -> starts[part] < 0 || starts[part] > starts[part + 1])) {
      throw new IllegalArgumentException("its parts are out of order");
    }
    return IntStream.range(0, parts)
        .mapToObj(part -> Arrays.copyOfRange(xy, 2 * starts[part], 2 * starts[part + 1]))
        .toList();
  }

  private static double[] vertices(ByteBuffer record, int count) {
    if (count < 0 || count > record.remaining() / 16) {
      throw new BufferUnderflowException();
    }
    Geometries.checkVertices(count);
    double[] xy = new double[2 * count];
    record.asDoubleBuffer().get(xy);
    return xy;
  }

  private @Nullable String text(String extension) throws IOException {
    Source file = source.companion(extension).orElse(null);
    return file == null ? null : Strings.emptyToNull(file.head(1 << 16).strip());
  }
}
