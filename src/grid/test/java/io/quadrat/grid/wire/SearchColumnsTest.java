package io.quadrat.grid.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.Cone;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.search.Query;
import io.quadrat.index.search.Sight;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SearchColumnsTest {
  @Test
  void eachQueryKeepsItsOwnCone() {
    List<Query> queries =
        Stream.of(looking(Vec.X, 1), null, looking(Vec.Y, 2), looking(Vec.ZERO, 0), null)
            .map(
                sight ->
                    new Query(
                        Query.Mode.EXACT,
                        new Circle(1, 2, 3),
                        0,
                        5,
                        true,
                        Query.Detail.OBSTACLES,
                        Filter.NONE,
                        sight))
            .toList();

    assertThat(SearchColumns.read(SearchColumns.write(queries))).isEqualTo(queries);
  }

  private static Sight looking(Vec facing, double halfAngle) {
    return new Sight(Cone.of(facing, halfAngle), 0, null);
  }
}
