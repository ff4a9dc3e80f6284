package io.quadrat.client;

/** For tests that must know which node a client uses. */
public final class FirstAddress {
  private FirstAddress() {}

  /** Draws clients until one starts at the first address. None connects before its first call. */
  public static Quadrat connect(Quadrat.Options options, String... addresses) {
    while (true) {
      Quadrat client = options.connect(addresses);
      if (client.endpoints().current().authority().equals(addresses[0])) {
        return client;
      }
      client.close();
    }
  }
}
