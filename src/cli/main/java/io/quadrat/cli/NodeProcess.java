package io.quadrat.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.StatusRuntimeException;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.v1.health.HealthCheckRequest;
import io.quadrat.v1.health.HealthCheckResponse;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A node in a JVM of its own, on loopback. It ends with this JVM at the latest. */
public final class NodeProcess implements AutoCloseable {
  private static final Duration START = Duration.ofSeconds(90);

  private final Process process;
  private final String address;
  private final Path log;
  private final Thread killer;

  /** Lean nodes do without the warm-up and the optimising compiler, so that many fit a machine. */
  public record Jvm(String classPath, String heap, boolean lean) {
    /** With the classes of this JVM. */
    public static Jvm of(String heap, boolean lean) {
      return new Jvm(System.getProperty("java.class.path"), heap, lean);
    }
  }

  /** Starts {@code quadrat serve}. Its only QUADRAT_ variables are those given. */
  public NodeProcess(
      Jvm jvm, String host, int port, Path log, List<String> options, Map<String, String> variables)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.addAll(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:+UseParallelGC",
            "-XX:+ExitOnOutOfMemoryError",
            "-Xmx" + jvm.heap()));
    // The launcher's tuning, where it started this JVM.
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.matches("-XX:.*(HugePages|(InitialRAM|Inline|MaxNewSize|Tier).*)"))
        .forEach(command::add);
    if (jvm.lean()) {
      command.add("-XX:TieredStopAtLevel=1");
    }
    command.addAll(
        List.of(
            "-cp",
            jvm.classPath(),
            "io.quadrat.cli.Main",
            "serve",
            "--host",
            host,
            "--port",
            "" + port));
    if (jvm.lean()) {
      command.add("--set=warm-up=0");
    }
    command.addAll(options);
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
    builder.environment().keySet().removeIf(name -> name.startsWith("QUADRAT_"));
    builder.environment().putAll(variables);
    process = builder.start();
    address = host + ":" + port;
    this.log = log;
    killer = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(killer);
  }

  /** A lone node with its data in a folder. */
  public static NodeProcess alone(Path folder, String heap, String... options) throws IOException {
    List<String> all = new ArrayList<>(List.of("--data", folder.resolve("data").toString()));
    all.addAll(List.of(options));
    return new NodeProcess(
            Jvm.of(heap, false),
            "127.0.0.1",
            Ports.free(),
            folder.resolve("node.log"),
            all,
            Map.of())
        .awaitReady();
  }

  /** A node of a cluster on loopback, whose first seed has that port. It is not ready yet. */
  public static NodeProcess joining(Jvm jvm, Path log, String database, int seed, int clusterPort)
      throws IOException {
    List<String> options =
        List.of(
            "--database",
            database,
            "--join",
            "127.0.0.1:" + seed,
            "--cluster-port",
            "" + clusterPort);
    return new NodeProcess(jvm, "127.0.0.1", Ports.free(), log, options, Map.of());
  }

  public NodeProcess awaitReady() throws IOException {
    Deadline deadline = Deadline.after(START);
    try (Quadrat quadrat = Quadrat.options().retryFor(Duration.ofMillis(200)).connect(address)) {
      while (process.isAlive() && !deadline.hasPassed()) {
        if (isServing(quadrat)) {
          return this;
        }
        LockSupport.parkNanos(50_000_000);
      }
    }
    kill();
    throw new IOException("the node did not start: " + Files.readString(log));
  }

  private static boolean isServing(Quadrat quadrat) {
    try {
      return quadrat.call(Rpcs.HEALTH_CHECK, HealthCheckRequest.getDefaultInstance()).getStatus()
          == HealthCheckResponse.ServingStatus.SERVING;
    } catch (StatusRuntimeException notYet) {
      return false;
    }
  }

  public String address() {
    return address;
  }

  public Process process() {
    return process;
  }

  public double cpuSeconds() {
    return process.info().totalCpuDuration().orElse(Duration.ZERO).toMillis() / 1e3;
  }

  /** The heap that is still in use after a full collection. */
  public long liveBytes() throws IOException {
    Process jcmd =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "jcmd").toString(),
                "" + process.pid(),
                "GC.class_histogram")
            .start();
    return Long.parseLong(
        new String(jcmd.getInputStream().readAllBytes(), UTF_8)
            .strip()
            .replaceFirst("(?s).*\\s", ""));
  }

  /** As a crash would. */
  public void kill() {
    process.destroyForcibly().onExit().join();
    Runtime.getRuntime().removeShutdownHook(killer);
  }

  /** Stops it cleanly. */
  @Override
  public void close() {
    process.destroy();
    process.onExit().completeOnTimeout(process, 60, TimeUnit.SECONDS).join();
    kill();
  }
}
