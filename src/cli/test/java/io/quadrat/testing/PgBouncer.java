package io.quadrat.testing;

import io.quadrat.cli.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** A real PgBouncer in session mode. A test that makes one is skipped if the program is missing. */
public final class PgBouncer implements AutoCloseable {
  private final int port = Ports.free();
  private final Process process;

  public PgBouncer(Postgres server, Path folder) throws IOException, InterruptedException {
    Tools.assume("pgbouncer", "--version");
    // It does not run as root, and reads its files as the user that it becomes.
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    Path users = Files.writeString(folder.resolve("users.txt"), "\"postgres\" \"\"\n");
    Path settings =
        Files.writeString(
            folder.resolve("pgbouncer.ini"),
            """
        [databases]
        * = host=127.0.0.1 port=%d
        [pgbouncer]
        listen_addr = 127.0.0.1
        listen_port = %d
        unix_socket_dir =
        pool_mode = session
        auth_type = trust
        auth_file = %s
        %s
        """
                .formatted(
                    server.port(),
                    port,
                    users,
                    System.getProperty("user.name").equals("root") ? "user = nobody" : ""));
    process =
        new ProcessBuilder("pgbouncer", settings.toString())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    Waits.await("PgBouncer listens", this::listens);
  }

  /** The URL of a database, through this pool. */
  public String before(String database) {
    return database.replaceFirst(":\\d+/", ":" + port + "/");
  }

  private boolean listens() {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
