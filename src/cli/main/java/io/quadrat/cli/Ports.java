package io.quadrat.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Ports for servers that will listen a little later, or again after a restart. They lie below the
 * range from which the system serves port 0 and outgoing connections, so none is taken meanwhile.
 */
public final class Ports {
  private static final int FIRST = 12_000;
  private static final int COUNT = 18_000;

  private static int next = ThreadLocalRandom.current().nextInt(COUNT);

  private Ports() {}

  /** A port on loopback that is free, and that this JVM has not given out lately. */
  public static synchronized int free() {
    for (int tried = 0; tried < COUNT; tried++) {
      next = (next + 1) % COUNT;
      if (isFree(FIRST + next)) {
        return FIRST + next;
      }
    }
    throw new IllegalStateException("no port is free on loopback");
  }

  private static boolean isFree(int port) {
    try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return probe.isBound();
    } catch (IOException taken) {
      return false;
    }
  }
}
