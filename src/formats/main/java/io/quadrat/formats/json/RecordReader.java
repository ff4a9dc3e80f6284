package io.quadrat.formats.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quadrat.formats.Feature;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.table.Cells;
import io.quadrat.formats.table.Columns;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Makes features of JSON objects whose members are named as a table's columns are. */
final class RecordReader {
  private static final int MOST_LAYOUTS = 1000;

  private final Source source;
  private final LoadOptions options;
  private final List<String> usualIds;

  /** Most files have few sets of names, and searching them is slow. */
  private final Map<List<String>, Columns> known = new HashMap<>();

  /** The names of the place in the records so far. */
  private final Set<String> placeNames = new HashSet<>();

  private record Found(Fieldset fields, Columns columns) {}

  /** Takes the names that an id may have besides "id" and "key". */
  RecordReader(Source source, LoadOptions options, List<String> usualIds) {
    this.source = source;
    this.options = options;
    this.usualIds = usualIds;
  }

  Optional<Columns> columns(JsonNode record) {
    return find(record).map(Found::columns);
  }

  Feature read(ObjectNode record) {
    Found found = find(record).orElse(null);
    if (found == null) {
      Fieldset fields = Fieldset.of(record, true);
      for (int column = 0; column < fields.names().size(); column++) {
        if (placeNames.contains(fields.names().get(column))
            && !Cells.isMissing(fields.text(column))) {
          throw new IllegalArgumentException(
              "it has \"" + fields.names().get(column) + "\", but no whole position");
        }
      }
      return Feature.of(null);
    }
    Fieldset fields = found.fields;
    Columns columns = found.columns;
    if (options.idColumn != null && columns.id() < 0) {
      throw new IllegalArgumentException("it has no \"" + options.idColumn + "\" for --id");
    }
    columns.check(source, options);
    if (columns.isPlaceless(fields::text)) {
      return Feature.of(null);
    }
    Feature feature = columns.feature(fields::text, fields::number);
    JsonNode third = fields.values().get(columns.shape().get(0)).path(2);
    for (int column = 0; column < fields.names().size(); column++) {
      if (!columns.isProperty(column)) {
        remove(record, fields.pointers().get(column));
      }
    }
    feature.with(JsonText.members(record));
    if (third.isNumber()) {
      feature.properties.putIfAbsent("altitude", third.doubleValue());
    }
    return columns.id() < 0
        ? feature
        : feature.named(JsonText.name(fields.values().get(columns.id())));
  }

  /** A record's own members come before those of the objects in it. */
  private Optional<Found> find(JsonNode record) {
    boolean deepId = options.idColumn != null && options.idColumn.contains(".");
    Fieldset own = Fieldset.of(record, deepId);
    if (known.containsKey(own.names()) || own.values().stream().noneMatch(JsonNode::isObject)) {
      return find(own);
    }
    Fieldset nested = Fieldset.of(record, true);
    return known.containsKey(nested.names()) ? find(nested) : find(own).or(() -> find(nested));
  }

  private Optional<Found> find(Fieldset fields) {
    Columns columns = known.get(fields.names());
    if (columns == null) {
      columns = Columns.find(fields.names(), fields::text, options).orElse(null);
      if (columns == null) {
        return Optional.empty();
      }
      int usual =
          usualIds.stream()
              .mapToInt(fields.names()::indexOf)
              .filter(column -> column >= 0)
              .findFirst()
              .orElse(-1);
      columns = columns.id() < 0 && options.idColumn == null ? columns.withId(usual) : columns;
      if (known.size() < MOST_LAYOUTS) {
        known.put(fields.names(), columns);
        columns.shape().stream().limit(2).map(fields.names()::get).forEach(placeNames::add);
      }
    }
    return Optional.of(new Found(fields, columns));
  }

  /** An object that it leaves empty goes too. */
  private static void remove(ObjectNode object, List<String> pointer) {
    if (pointer.size() > 1 && object.get(pointer.get(0)) instanceof ObjectNode inner) {
      remove(inner, pointer.subList(1, pointer.size()));
      if (!inner.isEmpty()) {
        return;
      }
    }
    object.remove(pointer.get(0));
  }
}
