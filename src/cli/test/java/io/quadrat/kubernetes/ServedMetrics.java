package io.quadrat.kubernetes;

import io.grpc.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The series on a node's /metrics page, and a check of PromQL's names against them. */
final class ServedMetrics {
  /** Prometheus adds these to every series, as k8s/monitoring/prometheus.yaml tells it. */
  private static final Set<String> TARGET_LABELS = Set.of("job", "namespace", "pod");

  private static final Pattern MATCHER = Pattern.compile("(\\w+)(?:=~|!~|!=|=)\"([^\"]*)\"");
  private static final Pattern GROUPING =
      Pattern.compile("\\b(?:by|without|on|ignoring) \\(([^)]*)\\)");
  private static final Pattern PLACEHOLDER = Pattern.compile("(?:\\$labels\\.|\\{\\{)(\\w+)");

  /** A name that is no function's, and its braces. */
  private static final Pattern SELECTOR =
      Pattern.compile("\\b([a-z_]\\w*+)(?!\\s*\\()(?:\\{([^}]*)})?");

  /** For each metric, the values of each of its labels. */
  private final Map<String, Map<String, Set<String>>> metrics = new HashMap<>();

  ServedMetrics(String page) {
    metrics.put("up", Map.of());
    for (String line : page.lines().filter(line -> !line.startsWith("#")).toList()) {
      Map<String, Set<String>> labels =
          metrics.computeIfAbsent(line.split("[{ ]", 2)[0], name -> new HashMap<>());
      for (MatchResult label : MATCHER.matcher(line).results().toList()) {
        labels.computeIfAbsent(label.group(1), name -> new HashSet<>()).add(label.group(2));
      }
    }
  }

  /** The metrics, labels and values in a query or its legend that the node does not serve. */
  List<String> unknownIn(String query, String legend) {
    List<String> unknown = new ArrayList<>();
    Set<String> carried = new HashSet<>(TARGET_LABELS);
    String selectors = GROUPING.matcher(query).replaceAll("").replaceAll("\\[[^]]*]", "");
    for (MatchResult selector : SELECTOR.matcher(selectors).results().toList()) {
      Map<String, Set<String>> labels = metrics.get(selector.group(1));
      if (labels == null) {
        unknown.add(selector.group(1));
      } else {
        carried.addAll(labels.keySet());
        MATCHER
            .matcher(selector.group())
            .results()
            .filter(matcher -> !canMatch(labels, matcher.group(1), matcher.group(2)))
            .forEach(matcher -> unknown.add(matcher.group()));
      }
    }
    Stream.concat(GROUPING.matcher(query).results(), PLACEHOLDER.matcher(legend).results())
        .flatMap(names -> Stream.of(names.group(1).split(", *")))
        .filter(label -> !carried.contains(label))
        .forEach(unknown::add);
    return unknown;
  }

  private static boolean canMatch(Map<String, Set<String>> labels, String label, String choices) {
    if (!labels.containsKey(label)) {
      return TARGET_LABELS.contains(label);
    }
    Set<String> values = new HashSet<>(labels.get(label));
    // A healthy node has not ended calls in every way.
    if (values.contains(Status.Code.OK.name())) {
      Stream.of(Status.Code.values()).forEach(code -> values.add(code.name()));
    }
    return values.containsAll(List.of(choices.split("\\|")));
  }
}
