package io.quadrat.formats;

import io.quadrat.v1.World;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The layers, sheets, lists or archived files that were chosen from one file, read in turn, and
 * those that were passed over unasked.
 */
public record Layers(Map<String, Format> chosen, List<String> passedOver) implements Format {
  private static final int NAMED = 12;

  public Layers(Map<String, Format> chosen) {
    this(chosen, List.of());
  }

  /** Opens one of them. */
  public interface Opener {
    Format open(String name) throws IOException;
  }

  /**
   * Takes those that --layer names, or else the only one.
   *
   * @param kind what the format calls one
   */
  public static Format choose(
      Source source, LoadOptions options, String kind, Collection<String> names, Opener opener)
      throws IOException {
    if (names.isEmpty()) {
      throw new IOException(source.name() + " has no " + kind + " with places in it");
    }
    if (options.layers.isEmpty() && names.size() > 1) {
      throw new IOException(
          source.name() + " has the " + kind + "s " + listed(names) + "; choose with --layer");
    }
    Map<String, Format> chosen = new LinkedHashMap<>();
    for (String name : options.layers.isEmpty() ? names : options.layers) {
      String found = find(source, kind, names, name);
      chosen.put(kind + " \"" + found + "\"", opener.open(found));
    }
    return new Layers(chosen);
  }

  /** The name in any letter case. That of an archived file needs no folder or extension. */
  public static String find(Source source, String kind, Collection<String> names, String wanted)
      throws IOException {
    List<String> found =
        names.contains(wanted)
            ? List.of(wanted)
            : names.stream()
                .filter(
                    name -> name.matches("(?is)(.*[/.])?" + Pattern.quote(wanted) + "(\\.\\w+)?"))
                .toList();
    if (found.size() != 1) {
      throw new IOException(
          source.name()
              + " has no "
              + kind
              + " \""
              + wanted
              + "\"; it has "
              + (names.isEmpty() ? "none" : listed(names)));
    }
    return found.get(0);
  }

  private static String listed(Collection<String> names) {
    return names.stream()
            .limit(NAMED)
            .map(name -> "\"" + name + "\"")
            .collect(Collectors.joining(", "))
        + (names.size() > NAMED ? " and " + (names.size() - NAMED) + " more" : "");
  }

  @Override
  public Units units() {
    return chosen.values().stream()
        .map(Format::units)
        .reduce((one, other) -> one == other ? one : Units.UNKNOWN)
        .orElseThrow();
  }

  @Override
  public String choices() {
    return chosen.entrySet().stream()
        .map(layer -> layer.getKey() + ": " + layer.getValue().choices())
        .collect(Collectors.joining(", and "));
  }

  @Override
  public Optional<World> world() {
    return chosen.size() == 1 ? chosen.values().iterator().next().world() : Optional.empty();
  }

  @Override
  public World.Builder plane() {
    return chosen.values().iterator().next().plane();
  }

  @Override
  public void read(FeatureSink sink) throws IOException {
    if (!passedOver.isEmpty()) {
      sink.note("Leaving out " + listed(passedOver) + "; --layer chooses.");
    }
    for (Map.Entry<String, Format> layer : chosen.entrySet()) {
      layer
          .getValue()
          .read(
              new FeatureSink() {
                @Override
                public void row(Supplier<String> where, Supplier<Feature> reader) {
                  sink.row(() -> layer.getKey() + " " + where.get(), reader);
                }

                @Override
                public void note(String sentence) {
                  sink.note(sentence);
                }
              });
    }
  }
}
