package io.quadrat.testing;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A real PostgreSQL on loopback, which can stop and start again with its data. */
public final class Postgres implements AutoCloseable {
  private final Path folder;
  private int port;
  private int databases;
  private EmbeddedPostgres server;

  public Postgres() {
    this(folder -> {});
  }

  private Postgres(Consumer<Path> prepare) {
    try {
      folder = Files.createTempDirectory("quadrat");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    prepare.accept(folder);
    start();
  }

  /** A standby that streams from this server, which restarts for the copy. */
  public Postgres standby() {
    stop();
    return new Postgres(
        copy -> {
          try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.skip(1).toList()) {
              Files.copy(
                  file, copy.resolve(folder.relativize(file)), StandardCopyOption.COPY_ATTRIBUTES);
            }
            Files.createFile(copy.resolve("standby.signal"));
            Files.writeString(
                copy.resolve("postgresql.auto.conf"),
                "primary_conninfo = 'host=127.0.0.1 user=postgres port=" + port + "'\n");
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
          start();
        });
  }

  public int port() {
    return port;
  }

  /** From its next start on, this user needs a password. */
  public void requirePassword(String user) throws IOException {
    Path rules = folder.resolve("pg_hba.conf");
    Files.writeString(rules, "host all " + user + " all scram-sha-256\n" + Files.readString(rules));
  }

  public void start() {
    try {
      server =
          EmbeddedPostgres.builder()
              .setPort(port == 0 ? stablePort() : port)
              .setDataDirectory(folder)
              .setCleanDataDirectory(false)
              .setServerConfig("synchronous_commit", "on")
              .setPGStartupWait(Duration.ofSeconds(60))
              .start();
      port = server.getPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void stop() {
    try {
      server.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The URL of a new, empty database. */
  public synchronized String newDatabase() {
    String name = "quadrat" + databases++;
    try (Connection connection = server.getPostgresDatabase().getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute("CREATE DATABASE " + name);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    return "jdbc:postgresql://127.0.0.1:" + port + "/" + name + "?user=postgres";
  }

  @Override
  public void close() {
    stop();
    try {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Below the range that the system gives out, so that it is still free for a restart. */
  private static int stablePort() {
    for (int port = ThreadLocalRandom.current().nextInt(30_000, 32_000); ; port++) {
      try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        return probe.getLocalPort();
      } catch (IOException taken) {
        // The next one may be free.
      }
    }
  }
}
