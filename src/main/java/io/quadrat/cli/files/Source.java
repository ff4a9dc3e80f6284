package io.quadrat.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quadrat.grid.core.Refusal;
import io.quadrat.server.TempFolders;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** A file's text, which can be read more than once. It unpacks gzip and works out the encoding. */
public final class Source implements AutoCloseable {
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  private static final Pattern DECLARATION =
      Pattern.compile("\\s*<\\?xml[^>]*encoding=[\"'](\\w[\\w.-]*)");

  /** A code point that no text has. */
  private static final char MALFORMED = '\uFFFF';

  /** The most of a file that is read whole. */
  private static final int MOST_BYTES = 512 << 20;

  private final String name;
  private final Opener opener;
  private @Nullable Path spool;
  private @Nullable Path folder;
  private @Nullable Charset charset;

  /** Opens the bytes from their start. */
  public interface Opener {
    InputStream open() throws IOException;
  }

  public Source(String name, Opener opener) {
    this.name = name;
    this.opener = opener;
  }

  /** A path, or "-" for standard input. A pipe is first copied to a temporary file. */
  public static Source of(String file) throws IOException {
    Path path = Path.of(file);
    if (Files.isDirectory(path)) {
      throw new IOException(file + " is a folder, not a file");
    }
    if (Files.isRegularFile(path) && !file.equals("-")) {
      Source source = new Source(file, () -> Files.newInputStream(path));
      source.folder = path.toAbsolutePath().getParent();
      return source;
    }
    try (InputStream in = file.equals("-") ? System.in : Files.newInputStream(path)) {
      Path spool = TempFolders.create();
      Files.copy(in, spool.resolve("input"), StandardCopyOption.REPLACE_EXISTING);
      Source source =
          new Source(
              file.equals("-") ? "standard input" : file,
              () -> Files.newInputStream(spool.resolve("input")));
      source.spool = spool;
      return source;
    }
  }

  String name() {
    return name;
  }

  /** The text without any byte-order mark. */
  BufferedReader open() throws IOException {
    charset = charset == null ? detect() : charset;
    BufferedReader reader = new BufferedReader(new InputStreamReader(bytes(), charset), 1 << 16);
    reader.mark(1);
    if (reader.read() != '\uFEFF') {
      reader.reset();
    }
    return reader;
  }

  /** The first so many characters. */
  String head(int length) throws IOException {
    try (Reader reader = open()) {
      CharBuffer head = CharBuffer.allocate(length);
      int read = 0;
      while (read >= 0 && head.hasRemaining()) {
        read = reader.read(head);
      }
      return head.flip().toString();
    }
  }

  boolean beginsWith(String ascii) throws IOException {
    try (InputStream in = bytes()) {
      return new String(in.readNBytes(ascii.length()), StandardCharsets.ISO_8859_1).equals(ascii);
    } catch (EOFException | ZipException e) {
      return false;
    }
  }

  /** For a format that cannot be streamed. */
  byte[] wholeBytes() throws IOException {
    try (InputStream in = bytes()) {
      return bounded(in);
    }
  }

  String whole() throws IOException {
    charset = charset == null ? detect() : charset;
    return new String(wholeBytes(), charset).replaceFirst("^\uFEFF", "");
  }

  /** A file that this one names. It must lie in this one's folder, or below it. */
  byte[] beside(String relative) throws IOException {
    String named = name + " names \"" + relative + "\", which ";
    if (folder == null) {
      throw Refusal.invalid(named + "cannot be found from a pipe; give the file's path");
    }
    Path file = folder.resolve(relative).normalize();
    if (relative.matches("(?s)\\w+:.*")
        || !file.startsWith(folder.normalize())
        || (Files.exists(file) && !file.toRealPath().startsWith(folder.toRealPath()))) {
      throw Refusal.invalid(named + "is outside its folder");
    }
    if (!Files.isRegularFile(file)) {
      throw Refusal.invalid(named + "is missing");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return bounded(in);
    }
  }

  private byte[] bounded(InputStream in) throws IOException {
    int most = (int) Math.min(MOST_BYTES, Runtime.getRuntime().maxMemory() / 8);
    byte[] bytes = in.readNBytes(most + 1);
    if (bytes.length > most) {
      throw Refusal.invalid(
          name + " is past the limit of " + (most >> 20) + " MiB for a file that is read whole");
    }
    return bytes;
  }

  private InputStream bytes() throws IOException {
    InputStream in = new BufferedInputStream(opener.open(), 1 << 16);
    in.mark(2);
    boolean gzip = in.read() == 0x1F && in.read() == 0x8B;
    in.reset();
    return gzip ? new GZIPInputStream(in, 1 << 16) : in;
  }

  /**
   * A file that is mostly UTF-8 is damaged, and reading it as anything else would garble the rest.
   */
  private Charset judge(Reader text) throws IOException {
    long wellFormed = 0;
    long malformed = 0;
    long goodLines = 0;
    char[] buffer = new char[1 << 16];
    for (int size = text.read(buffer); size >= 0; size = text.read(buffer)) {
      for (int i = 0; i < size; i++) {
        malformed += buffer[i] == MALFORMED ? 1 : 0;
        wellFormed += buffer[i] > 127 && buffer[i] != MALFORMED ? 1 : 0;
        goodLines += buffer[i] == '\n' && malformed == 0 ? 1 : 0;
      }
    }
    if (malformed > 0 && wellFormed >= malformed) {
      throw new IOException(
          name
              + " line "
              + (goodLines + 1)
              + " has a byte that is not UTF-8, unlike the rest; save the file in one encoding");
    }
    return malformed == 0 ? UTF_8 : WINDOWS;
  }

  /** Words for the user if the encoding is a guess, or else none. */
  String guess() {
    return WINDOWS.equals(charset) ? "; text as Windows-1252" : "";
  }

  /** One byte anywhere can rule UTF-8 out, so this reads to the end. */
  private Charset detect() throws IOException {
    try (InputStream in = bytes()) {
      byte[] first = in.readNBytes(2);
      if (first.length == 2 && (first[0] == (byte) 0xFF || first[1] == 0)) {
        return StandardCharsets.UTF_16LE;
      }
      if (first.length == 2 && (first[0] == (byte) 0xFE || first[0] == 0)) {
        return StandardCharsets.UTF_16BE;
      }
    }
    try (InputStream in = bytes()) {
      Matcher declared =
          DECLARATION.matcher(new String(in.readNBytes(200), StandardCharsets.ISO_8859_1));
      if (declared.lookingAt()
          && !declared.group(1).matches("(?i)utf.*")
          && Charset.isSupported(declared.group(1))) {
        return Charset.forName(declared.group(1));
      }
    }
    try (Reader lenient =
        new InputStreamReader(
            bytes(),
            UTF_8
                .newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .replaceWith(MALFORMED + ""))) {
      return judge(lenient);
    } catch (EOFException | ZipException e) {
      throw new IOException(name + " is a damaged or cut-off gzip file", e);
    }
  }

  @Override
  public void close() {
    if (spool != null) {
      TempFolders.delete(spool);
    }
  }
}
