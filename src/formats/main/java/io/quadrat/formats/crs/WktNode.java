package io.quadrat.formats.crs;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An item of the well-known text of a coordinate system, such as UNIT["metre",1]. */
record WktNode(String keyword, List<String> values, List<WktNode> children) {
  private static final Pattern TOKEN = Pattern.compile("\"[^\"]*+\"|[\\[\\]]|[^\\s,\"\\[\\]]++");
  private static final int MOST_DEPTH = 30;

  static WktNode parse(String text) {
    Deque<WktNode> open =
        new ArrayDeque<>(List.of(new WktNode("", new ArrayList<>(), new ArrayList<>())));
    for (Matcher token = TOKEN.matcher(text); token.find() && open.size() < MOST_DEPTH; ) {
      List<String> values = open.element().values;
      if (token.group().equals("[") && !values.isEmpty()) {
        WktNode node =
            new WktNode(
                values.remove(values.size() - 1).toUpperCase(Locale.ROOT),
                new ArrayList<>(),
                new ArrayList<>());
        open.element().children.add(node);
        open.push(node);
      } else if (token.group().equals("]") && open.size() > 1) {
        WktNode node = open.pop();
        if (open.size() == 1) {
          return node;
        }
      } else {
        values.add(token.group().replace("\"", ""));
      }
    }
    throw new IllegalArgumentException("its brackets do not match");
  }

  /** The first child whose keyword fits a pattern. */
  Optional<WktNode> child(String keywords) {
    return children.stream().filter(child -> child.keyword.matches(keywords)).findFirst();
  }

  WktNode needed(String keywords) {
    return child(keywords).orElseThrow(() -> new IllegalArgumentException("it has no " + keywords));
  }

  String value(int place) {
    if (place >= values.size()) {
      throw new IllegalArgumentException("its " + keyword + " lacks a value");
    }
    return values.get(place);
  }

  double number(int place) {
    return Double.parseDouble(value(place));
  }

  /** Its name without what dialects differ in: letter case, spaces and signs. */
  String plainName() {
    return plain(value(0));
  }

  static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("^d_|[^a-z0-9+]", "");
  }
}
