package io.quadrat.server.convert;

import io.quadrat.geometry.Region;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.collider.PropertyTest;
import io.quadrat.index.collider.Selection;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Checks and converts filters and selections. */
public record FilterReader(ShapeReader shapes) {
  public Selection selection(io.quadrat.v1.Selection selection) {
    Region region =
        selection.hasRegion()
            ? BadField.in("region", () -> shapes.region(selection.getRegion()))
            : null;
    return new Selection(region, BadField.in("filter", () -> filter(selection.getFilter())));
  }

  public Filter filter(io.quadrat.v1.Filter filter) {
    int kinds =
        BadField.each("kinds", filter.getKindsList(), FilterReader::kind).stream()
            .mapToInt(ShapeKind::bit)
            .reduce((a, b) -> a | b)
            .orElse(Filter.ALL_KINDS);
    long[] excluded =
        ChangesReader.ids(
            filter.getExcludeIdsCount(),
            filter::getExcludeIds,
            "exclude_keys",
            filter.getExcludeKeysList());
    Arrays.sort(excluded);
    return new Filter(
        filter.hasLayers() ? filter.getLayers() : null,
        kinds,
        BadField.each("properties", filter.getPropertiesList(), this::test),
        excluded,
        null,
        groups(filter.getExcludeGroupsList()));
  }

  private long[] groups(List<Long> listed) {
    if (listed.isEmpty()) {
      return Filter.NONE.excludedGroups();
    }
    shapes.gate().requireProtocol(ProtocolVersion.OF_1_2, "exclude_groups");
    return listed.stream()
        .mapToLong(Long::longValue)
        .filter(group -> group != 0)
        .sorted()
        .toArray();
  }

  private static ShapeKind kind(io.quadrat.v1.ShapeKind kind) {
    BadField.unless(
        kind != io.quadrat.v1.ShapeKind.SHAPE_KIND_UNSPECIFIED
            && kind != io.quadrat.v1.ShapeKind.UNRECOGNIZED,
        "",
        "is not a kind of shape");
    return ShapeKind.valueOf(kind.name().substring("SHAPE_KIND_".length()));
  }

  private PropertyTest test(io.quadrat.v1.PropertyTest test) {
    Limits limits = shapes.limits();
    return switch (test.getTestCase()) {
      case EQUALS ->
          BadField.in(
              "equals",
              () ->
                  PropertyTest.anyOf(
                      test.getName(),
                      Collections.singleton(PropertiesReader.read(test.getEquals(), limits, 1))));
      case ANY_OF ->
          BadField.in(
              "any_of",
              () ->
                  PropertyTest.anyOf(
                      test.getName(), PropertiesReader.readList(test.getAnyOf(), limits, 1)));
      case RANGE -> {
        double min = test.getRange().hasMin() ? test.getRange().getMin() : Double.NEGATIVE_INFINITY;
        double max = test.getRange().hasMax() ? test.getRange().getMax() : Double.POSITIVE_INFINITY;
        BadField.unless(min <= max, "range", "min must be a number that is not above max");
        yield PropertyTest.range(test.getName(), min, max);
      }
      case TEST_NOT_SET -> throw new BadField("", "needs equals, any_of or range");
    };
  }
}
