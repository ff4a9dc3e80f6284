package io.quadrat.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import java.io.IOException;
import java.nio.file.Path;

/** A server that a test runs, with its output in a file. It ends with this JVM at the latest. */
final class Daemon implements AutoCloseable {
  private final Path log;
  private final Process process;
  private final Thread killer;

  Daemon(Path folder, String... command) throws IOException {
    log = folder.resolve(command[0] + ".log");
    process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    killer = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(killer);
  }

  /** Lets a wait end at once, and with the reason, when the server has exited. */
  void checkAlive() {
    assertThat(process.isAlive()).as(() -> contentOf(log.toFile())).isTrue();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
    Runtime.getRuntime().removeShutdownHook(killer);
  }
}
