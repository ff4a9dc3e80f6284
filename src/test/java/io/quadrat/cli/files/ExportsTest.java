package io.quadrat.cli.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.World;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExportsTest {

  @ParameterizedTest
  @ValueSource(strings = {"export-1.jsonl", "export-2.jsonl"})
  void aStoredExportLoadsAndIsWrittenAgainAsItWas(String name) throws IOException {
    Loaded loaded = Loaded.from(Loaded.fixture(name));
    assertThat(loaded.all()).hasSizeGreaterThan(4);
    assertThat(
            Loaded.export(loaded.world(), "native")
                .replace('"' + loaded.world().name() + '"', "\"level\"")
                .lines())
        .containsExactlyInAnyOrderElementsOf(Files.readAllLines(Loaded.fixture(name)));
  }

  @Test
  void theSecondFormatIsWrittenOnlyWhenTheFirstCannotHoldTheWorld() {
    assertThat(
            List.of(
                version(Nodes.square(), Shapes.polygon(0, 0, 4, 0, 0, 4)),
                version(Nodes.globe(), Shapes.point(1, 2)),
                version(Nodes.square().setDimensions(3), Shapes.sphere(Shapes.vector(1, 2, 3), 1))))
        .containsOnly('1');
    assertThat(
            List.of(
                version(Nodes.square(), Shapes.polygon(0, 0, 4, 0, 1, 1, 0, 4)),
                version(Nodes.square(), Shapes.path(0, 0, 0, 1, 1)),
                version(Nodes.globe(), Shapes.circle(1, 2, 3)),
                version(Nodes.globe(), Shapes.rect(1, 2, 3, 4)),
                version(Nodes.globe(), Shapes.polygon(0, 0, 4, 0, 0, 4)),
                version(Nodes.square().setHistory(5), Shapes.point(1, 2)),
                version(
                    Nodes.square().setDimensions(3).setUpAxis(UpAxis.UP_AXIS_Y),
                    Shapes.point(1, 2, 3))))
        .containsOnly('2');
  }

  private static char version(World.Builder settings, io.quadrat.v1.Shape shape) {
    WorldClient world = Nodes.one().create(settings);
    world.put(Shapes.collider(1, shape).build());
    return Loaded.export(world, "native").charAt("{\"quadrat\":".length());
  }
}
