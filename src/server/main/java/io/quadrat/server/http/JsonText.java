package io.quadrat.server.http;

/** Finds what protobuf's JSON parser leaves unread: it stops after the first object. */
final class JsonText {
  private JsonText() {}

  /** Whether more than white space follows. The parser also takes text in single quotes. */
  static boolean goesOnAfterObject(String text) {
    int depth = 0;
    char quote = 0;
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (quote != 0) {
        if (next == '\\') {
          i++;
        } else if (next == quote) {
          quote = 0;
        }
      } else if (next == '"' || next == '\'') {
        quote = next;
      } else if (next == '{') {
        depth++;
      } else if (next == '}' && --depth == 0) {
        return !text.substring(i + 1).isBlank();
      }
    }
    return false;
  }
}
