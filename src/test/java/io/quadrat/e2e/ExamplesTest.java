package io.quadrat.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Nodes;
import io.quadrat.testing.Tools;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class ExamplesTest {
  private static final String[] PLAYED = {"tick 4: 1 touches 2", "tick 7: 1 has left 2"};

  @Test
  void theJavaLoopRuns() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    assertThat(
            Tools.run(
                Path.of("examples"),
                java,
                "-Dlogback.configurationFile=quadrat-logback.xml",
                "-cp",
                System.getProperty("java.class.path"),
                "java/GameLoop.java",
                Nodes.lone().address()))
        .contains(PLAYED);
  }

  @Test
  void theNodeLoopRunsAndTheProtoFilesPassLint() throws Exception {
    Tools.assume("node", "examples/node/node_modules/.bin/buf", "--version");
    assertThat(Tools.run(Path.of("examples/node"), "node", "game-loop.mjs", Nodes.lone().address()))
        .contains(PLAYED);
    assertThat(
            Tools.run(Path.of("proto"), "node", "../examples/node/node_modules/.bin/buf", "lint"))
        .isEmpty();
  }

  @Test
  void thePythonLoopRuns(@TempDir Path stubs) throws Exception {
    Tools.assume(
        "sh", "-c", "protoc --version && /usr/bin/python3 -c 'import grpc, google.protobuf'");
    String script =
        "protoc -I proto --python_out=\"$0\" proto/quadrat/v1/*.proto && PYTHONPATH=\"$0\" /usr/bin/python3 examples/python/game_loop.py $1";
    assertThat(
            Tools.run(Path.of("."), "sh", "-c", script, stubs.toString(), Nodes.lone().address()))
        .contains(PLAYED);
  }
}
