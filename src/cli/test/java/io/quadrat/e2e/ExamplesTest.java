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
    assertThat(java("GameLoop")).contains(PLAYED);
  }

  @Test
  void theShooterWalksClaimsRewindsAndSweeps() throws Exception {
    assertThat(java("Shooter").lines().filter(line -> line.startsWith("tick")))
        .containsExactly(
            "tick 4: player 2 takes the medkit",
            "tick 4: the bullet went through the wall",
            "tick 5: the shot hits the head of the runner, who is now at 49, 30",
            "tick 6: the shot comes too late");
  }

  private static String java(String example) throws Exception {
    return Tools.run(
        Path.of("examples"),
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-Dlogback.configurationFile=quadrat-logback.xml",
        "-cp",
        System.getProperty("java.class.path"),
        "java/" + example + ".java",
        Nodes.lone().address());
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
