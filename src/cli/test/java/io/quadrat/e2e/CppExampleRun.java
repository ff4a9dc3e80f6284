package io.quadrat.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Nodes;
import io.quadrat.testing.Tools;
import io.quadrat.v1.World;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Compiling the stubs is slow, so this runs only by name: {@code -Dtest=CppExampleRun}. */
class CppExampleRun {
  @Test
  @Timeout(600)
  void stockStubsPlayTwoMatchesOnOneLevel(@TempDir Path out) throws Exception {
    Tools.assume("pkg-config", "--exists", "grpc++", "protobuf");
    Tools.assume("which", "make", "g++", "protoc", "grpc_cpp_plugin");
    Tools.run(Path.of("examples/cpp"), "make", "-j2", "OUT=" + out);

    assertThat(Tools.run(out, out.resolve("match").toString(), Nodes.lone().address()).lines())
        .containsExactly(
            "cpp-fast, tick 4: the runner is hit at 90, 74",
            "cpp-slow, tick 6: the runner is hit at 90, 74");
    assertThat(Nodes.one().worlds()).map(World::getName).noneMatch(name -> name.startsWith("cpp-"));
  }
}
