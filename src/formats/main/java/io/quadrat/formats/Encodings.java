package io.quadrat.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Works out how a file's text is encoded. */
public final class Encodings {
  public static final Charset WINDOWS = Charset.forName("windows-1252");

  private static final Pattern DECLARATION =
      Pattern.compile("\\s*<\\?xml[^>]*encoding=[\"'](\\w[\\w.-]*)");

  /** A code point that no text has. */
  private static final char MALFORMED = '\uFFFF';

  private Encodings() {}

  /** Also takes the number of a code page, as a Shapefile gives it. */
  public static Optional<Charset> named(String given) {
    String name =
        given
            .strip()
            .replaceFirst("(?i)^(ansi|oem) *(?=\\d)", "")
            .replaceFirst("^8859-?(?=\\d)", "ISO-8859-")
            .replaceFirst("(?i)^(latin|utf)[- ]?(?=1$)", "$1")
            .replaceFirst("(?i)^(65001|utf[- ]?8(-sig)?)$", "UTF-8");
    return Stream.of("windows-" + name, "cp" + name, name)
        .filter(each -> each.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(each))
        .findFirst()
        .map(Charset::forName);
  }

  /** Unless the encoding is a guess, a byte that it does not have is refused. */
  static Reader reader(Source source, Charset charset, boolean guessed) throws IOException {
    if (guessed) {
      return new InputStreamReader(source.bytes(), charset);
    }
    return new FilterReader(new InputStreamReader(source.bytes(), charset.newDecoder())) {
      @Override
      public int read(char[] buffer, int offset, int length) throws IOException {
        try {
          return in.read(buffer, offset, length);
        } catch (CharacterCodingException e) {
          throw new IOException(
              source.name()
                  + " has bytes that are not "
                  + charset
                  + "; name its encoding with --encoding",
              e);
        }
      }
    };
  }

  static Charset detect(Source source) throws IOException {
    String magic = source.magic();
    if (magic.matches("(?s)(\\xFF\\xFE|[^\\x00]\\x00)\\x00\\x00.*")) {
      return Charset.forName("UTF-32LE");
    }
    if (magic.startsWith("\0\0\u00FE\u00FF")) {
      return Charset.forName("UTF-32BE");
    }
    if (magic.matches("(?s)(\\xFF\\xFE|[^\\x00]\\x00.[\\x00-\\x04]).*")) {
      return StandardCharsets.UTF_16LE;
    }
    if (magic.matches("(?s)(\\xFE\\xFF|\\x00[^\\x00][\\x00-\\x04].).*")) {
      return StandardCharsets.UTF_16BE;
    }
    Matcher declared = DECLARATION.matcher(magic);
    Charset stated =
        declared.lookingAt() && !declared.group(1).matches("(?i)utf.*")
            ? named(declared.group(1)).orElse(null)
            : null;
    return stated != null ? stated : judge(source);
  }

  /**
   * One byte anywhere can rule UTF-8 out, so this reads to the end. A file that is mostly UTF-8 is
   * damaged, and reading it as anything else would garble the rest.
   */
  private static Charset judge(Source source) throws IOException {
    long wellFormed = 0;
    long malformed = 0;
    long goodLines = 0;
    char[] buffer = new char[1 << 16];
    try (Reader text =
        new InputStreamReader(
            source.bytes(),
            UTF_8
                .newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .replaceWith(MALFORMED + ""))) {
      for (int size = text.read(buffer); size >= 0; size = text.read(buffer)) {
        for (int i = 0; i < size; i++) {
          malformed += buffer[i] == MALFORMED ? 1 : 0;
          wellFormed += buffer[i] > 127 && buffer[i] != MALFORMED ? 1 : 0;
          goodLines += buffer[i] == '\n' && malformed == 0 ? 1 : 0;
        }
      }
    }
    if (malformed > 0 && wellFormed >= malformed) {
      throw new IOException(
          source.name()
              + " line "
              + (goodLines + 1)
              + " has a byte that is not UTF-8, unlike the rest; save the file in one encoding, or name it with --encoding");
    }
    return malformed == 0 ? UTF_8 : WINDOWS;
  }
}
