package io.quadrat.bench;

import io.quadrat.api.Json;
import io.quadrat.cli.Printer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where one benchmark keeps its files and reports its figures. */
record Bench(Path folder, Printer printer, boolean json) {
  void report(String what, Timings ours, String peer, @Nullable Timings theirs) {
    Map<String, Object> figures =
        new LinkedHashMap<>(Map.of("p50_ms", ours.median(), "p99_ms", ours.percentile(99)));
    String text = ours.toString();
    if (theirs != null) {
      figures.putAll(Map.of("peer", peer, "peer_p50_ms", theirs.median()));
      text +=
          String.format(
              Locale.ROOT,
              "; %s: %s; %.2f times its speed",
              peer,
              theirs,
              theirs.median() / ours.median());
    }
    report(what, text, figures);
  }

  void report(String what, String text, Map<String, Object> figures) {
    if (json) {
      Map<String, Object> all = new TreeMap<>(figures);
      all.put("benchmark", what);
      printer.json(Json.struct(all));
    } else {
      printer.line(what + ": " + text);
    }
  }

  /** The size of a lone node's data folder. */
  long diskBytes() throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve("data"))) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }

  void note(String text) {
    if (!json) {
      printer.line(text);
    }
  }
}
