package io.quadrat.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/**
 * Programs that only some tests need. Without one a test is skipped, except in CI, which installs
 * them.
 */
public final class Tools {
  private Tools() {}

  public static void assume(String... command) throws InterruptedException {
    boolean works;
    try {
      works =
          new ProcessBuilder(command)
                  .redirectErrorStream(true)
                  .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                  .start()
                  .waitFor()
              == 0;
    } catch (IOException missing) {
      works = false;
    }
    Assumptions.assumeTrue(works || System.getenv("CI") != null, command[0] + " is not set up");
  }

  /** Runs a program to its successful end, and returns what it printed. */
  public static String run(Path folder, String... command)
      throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toAbsolutePath().toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
