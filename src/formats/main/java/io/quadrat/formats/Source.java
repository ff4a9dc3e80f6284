package io.quadrat.formats;

import static com.google.common.io.RecursiveDeleteOption.ALLOW_INSECURE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.io.MoreFiles;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A file's bytes or text, which can be read more than once. It unpacks gzip and works out the
 * encoding.
 */
public final class Source implements AutoCloseable {
  private static final int MAGIC_BYTES = 512;

  private final String name;
  private final Opener opener;

  /** What is to be closed with it, last first. The sources that it leads to share this. */
  private final Deque<Closeable> owned;

  private @Nullable Folder folder;
  private String file = "";
  private @Nullable Path path;
  private @Nullable Charset charset;
  private boolean guessed;
  private boolean anyGuessed;

  /** The file that was given, if this one was found through it. */
  private @Nullable Source outer;

  /** Opens the bytes from their start. */
  public interface Opener {
    InputStream open() throws IOException;
  }

  public Source(String name, Opener opener) {
    this(name, opener, new ArrayDeque<>());
  }

  private Source(String name, Opener opener, Deque<Closeable> owned) {
    this.name = name;
    this.opener = opener;
    this.owned = owned;
  }

  /** A path, or "-" for standard input. A pipe is first copied to a temporary file. */
  public static Source of(String file) throws IOException {
    Path path = Path.of(file);
    if (Files.isDirectory(path)) {
      throw new IOException(
          file
              + (file.matches("(?is).*\\.gdb/?")
                  ? " is an Esri file geodatabase, which cannot be loaded; convert it first, as with ogr2ogr -f GPKG"
                  : " is a folder, not a file"));
    }
    if (Files.isRegularFile(path) && !file.equals("-")) {
      Source source = new Source(file, () -> Files.newInputStream(path));
      source.folder = new DiskFolder(Objects.requireNonNull(path.toAbsolutePath().getParent()));
      source.file = path.getFileName().toString();
      source.path = path;
      return source;
    }
    try (InputStream in = file.equals("-") ? System.in : Files.newInputStream(path)) {
      Path spool = Files.createTempDirectory("quadrat");
      Source source =
          new Source(
              file.equals("-") ? "standard input" : file,
              () -> Files.newInputStream(spool.resolve("input")));
      source.own(() -> MoreFiles.deleteRecursively(spool, ALLOW_INSECURE));
      source.path = spool.resolve("input");
      Files.copy(in, source.path, StandardCopyOption.REPLACE_EXISTING);
      return source;
    }
  }

  public String name() {
    return name;
  }

  /** The file of the same name with another extension. */
  public Optional<Source> companion(String extension) throws IOException {
    return beside(
        "./"
            + file.substring(file.lastIndexOf('/') + 1).replaceFirst("(?i)\\.\\w+(\\.gz)?$", "")
            + "."
            + extension);
  }

  /** A file of a folder or an archive, which lives as long as this one. */
  Source part(Folder in, String relative, String shown, Opener bytes) {
    Source part = new Source(shown, bytes, owned);
    part.outer = outer == null ? this : outer;
    part.folder = in;
    part.file = relative;
    return part;
  }

  /**
   * A file that this one names, in any letter case. It must lie in the folder or archive that was
   * given, or below it.
   */
  public Optional<Source> beside(String relative) throws IOException {
    if (folder == null) {
      return Optional.empty();
    }
    String wanted =
        com.google.common.io.Files.simplifyPath(
            file.substring(0, file.lastIndexOf('/') + 1) + relative.replace('\\', '/'));
    if (relative.matches("(?s)(\\w+:|[/\\\\]).*|.*\0.*")
        || wanted.matches("(?s)\\.\\.(/.*)?")
        || !folder.holds(wanted)) {
      throw new BadFile(name + " names \"" + relative + "\", which is outside its folder");
    }
    Folder in = folder;
    return in.find(wanted).map(bytes -> part(in, wanted, wanted, bytes));
  }

  /** As {@link #beside}, for a file that is needed. */
  public Source needed(String relative) throws IOException {
    return beside(relative)
        .orElseThrow(
            () ->
                new BadFile(
                    name
                        + " names \""
                        + relative
                        + "\", which "
                        + (folder == null
                            ? "cannot be found from a pipe; give the file's path"
                            : "is missing")));
  }

  public boolean isArchived() {
    return folder instanceof Archive;
  }

  void own(Closeable resource) {
    owned.push(resource);
  }

  /** The unpacked bytes as a file, for a format that is not read from start to end. */
  public Path path() throws IOException {
    try (InputStream in = bytes()) {
      if (path == null || in instanceof Unpacking) {
        Path spool = Files.createTempDirectory("quadrat");
        own(() -> MoreFiles.deleteRecursively(spool, ALLOW_INSECURE));
        Files.copy(in, spool.resolve("file"));
        return spool.resolve("file");
      }
      return path;
    }
  }

  /** Its size as it was given, or 0 if that is not known. */
  long packedSize() throws IOException {
    return path == null ? 0 : Files.size(path);
  }

  public InputStream bytes() throws IOException {
    InputStream in = new BufferedInputStream(opener.open(), 1 << 16);
    in.mark(2);
    boolean gzip = in.read() == 0x1F && in.read() == 0x8B;
    in.reset();
    return gzip && !isArchived() ? Unpacking.gzip(name, in) : in;
  }

  /** The first bytes, one character for each. */
  public String magic() throws IOException {
    try (InputStream in = bytes()) {
      return new String(in.readNBytes(MAGIC_BYTES), ISO_8859_1);
    }
  }

  /** Null leaves the encoding to be worked out. */
  void decodeAs(@Nullable String encoding) {
    charset =
        encoding == null
            ? charset
            : Encodings.named(encoding)
                .orElseThrow(
                    () ->
                        new BadFile(
                            "\""
                                + encoding
                                + "\" is not a known encoding, such as UTF-8, windows-1251 or Shift_JIS"));
  }

  /** The text without any byte-order mark. */
  public BufferedReader open() throws IOException {
    if (charset == null) {
      charset = Encodings.detect(this);
      guessed = charset.equals(Encodings.WINDOWS);
      (outer == null ? this : outer).anyGuessed |= guessed;
    }
    BufferedReader reader = new BufferedReader(Encodings.reader(this, charset, guessed), 1 << 16);
    reader.mark(1);
    if (reader.read() != '\uFEFF') {
      reader.reset();
    }
    return reader;
  }

  /** The first so many characters. */
  public String head(int length) throws IOException {
    try (Reader reader = open()) {
      char[] head = new char[length];
      int size = 0;
      for (int read = 0;
          read >= 0 && size < length;
          read = reader.read(head, size, length - size)) {
        size += read;
      }
      return new String(head, 0, size);
    }
  }

  /** For a format that cannot be streamed. */
  public byte[] wholeBytes() throws IOException {
    try (InputStream in = bytes()) {
      byte[] bytes = in.readNBytes(MemoryLimit.WHOLE_BYTES + 1);
      if (bytes.length > MemoryLimit.WHOLE_BYTES) {
        throw MemoryLimit.past(name, MemoryLimit.WHOLE_BYTES, "for a file that is read whole");
      }
      return bytes;
    }
  }

  /** Words for the user if the encoding is a guess, or else none. */
  public String guess() {
    return anyGuessed ? "; text as Windows-1252 (--encoding names another)" : "";
  }

  @Override
  public void close() throws IOException {
    while (!owned.isEmpty()) {
      owned.pop().close();
    }
  }
}
