package io.quadrat.server;

import akka.actor.Address;
import akka.actor.AddressFromURIString;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValueFactory;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Release;
import io.quadrat.grid.node.ProtocolCheck;
import io.quadrat.server.http.connection.ConnectionLimits;
import io.quadrat.server.security.ClusterTls;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A node's settings, checked against each other and turned into Akka's. */
final class Settings {
  static final String SYSTEM = "quadrat";
  private static final int CLUSTER_PORT_OFFSET = 100;

  private final Config all;
  private final Config own;

  /** Takes names as in quadrat.conf without "quadrat.", and Akka's with "akka.". */
  Settings(Map<String, ?> given) {
    Config defaults = ConfigFactory.parseResources(Settings.class.getClassLoader(), "quadrat.conf");
    Map<String, Object> named = new HashMap<>();
    given.forEach(
        (name, value) -> named.put(name.startsWith("akka.") ? name : "quadrat." + name, value));
    try {
      for (String name : named.keySet()) {
        if (name.startsWith("quadrat.") && !defaults.hasPath(name)) {
          throw Refusal.invalid("there is no setting " + name.substring("quadrat.".length()));
        }
      }
      Config chosen = ConfigFactory.parseMap(named, "the settings");
      own = chosen.withFallback(defaults).resolve().getConfig("quadrat");
      check();
      all =
          withProtocol(
              ConfigFactory.load(
                  Settings.class.getClassLoader(),
                  chosen.withFallback(ConfigFactory.parseMap(akka())).withFallback(defaults)));
    } catch (ConfigException | ArithmeticException e) {
      throw Refusal.invalid(String.valueOf(e.getMessage()));
    }
  }

  /** A node states its protocol version as a role, beside any that the user gave it. */
  private static Config withProtocol(Config config) {
    List<String> roles = new ArrayList<>(config.getStringList(ProtocolCheck.ROLES));
    roles.add(ProtocolVersion.role(ProtocolVersion.CURRENT));
    return config.withValue(ProtocolCheck.ROLES, ConfigValueFactory.fromIterable(roles));
  }

  Config config() {
    return all;
  }

  String text(String name) {
    return own.getString(name);
  }

  boolean has(String name) {
    return !text(name).isEmpty();
  }

  int port() {
    return own.getInt("port");
  }

  boolean isClustered() {
    return has("join") || has("bootstrap");
  }

  List<String> list(String name) {
    return Stream.of(text(name).split(","))
        .map(String::strip)
        .filter(item -> !item.isEmpty())
        .toList();
  }

  static Address addressOf(String node) {
    return AddressFromURIString.parse("akka://" + SYSTEM + "@" + node);
  }

  boolean isLoopback(String name) {
    try {
      return InetAddress.getByName(text(name)).isLoopbackAddress();
    } catch (UnknownHostException e) {
      throw Refusal.invalid("--" + name + " " + text(name) + " is not a known host");
    }
  }

  private void check() {
    require(
        Limits.from(own.atPath("quadrat")).calls() > 0 && own.getInt("shards") > 0,
        "limits.calls and shards must be above 0");
    for (String time : List.of("call-timeout", "job-timeout", "idle-after")) {
      require(own.getDuration(time).toMillis() >= 100, time + " must be at least 100ms");
    }
    require(!own.getDuration("warm-up").isNegative(), "warm-up must not be negative");
    ConnectionLimits.from(own);
    require(port() >= 0 && port() <= 0xFFFF, "--port must be 0 to 65535");
    require(
        !isClustered() || has("database"),
        "a cluster needs --database with a PostgreSQL URL, because its nodes cannot share the embedded database");
    require(!has("join") || !has("bootstrap"), "give --join or --bootstrap, not both");
    require(
        list("join").stream().allMatch(seed -> seed.matches("[\\w.\\-\\[\\]:]+:\\d{1,5}")),
        "--join takes HOST:PORT, separated by commas");
    require(has("tls-cert") == has("tls-key"), "--tls-cert and --tls-key go together");
    require(
        has("cluster-cert") == has("cluster-key") && has("cluster-cert") == has("cluster-ca"),
        "--cluster-cert, --cluster-key and --cluster-ca go together");
    boolean insecure = own.getBoolean("insecure");
    require(
        insecure || has("tokens") || isLoopback("host"),
        "listening on "
            + text("host")
            + " would let anyone read and write; give --tokens, or --insecure to allow that");
    require(
        insecure || has("cluster-cert") || isLoopback("cluster-host"),
        "a cluster port on "
            + text("cluster-host")
            + " would let anyone join; give --cluster-cert, or --insecure to allow that");
    if (has("cluster-cert")) {
      // Here a bad file is one sentence. Inside Akka it would be a stack trace.
      ClusterTls.context(own);
    }
  }

  private static void require(boolean valid, String problem) {
    if (!valid) {
      throw Refusal.invalid(problem);
    }
  }

  int clusterPort() {
    int port = own.getInt("cluster-port");
    return port == 0 && isClustered() && port() > 0 ? port() + CLUSTER_PORT_OFFSET : port;
  }

  private Map<String, Object> akka() {
    Map<String, Object> akka = new HashMap<>();
    // During a rolling update, sharding then moves shards only to nodes of the new release.
    akka.put("akka.cluster.app-version", Release.VERSION);
    akka.put("akka.remote.artery.canonical.hostname", text("cluster-host"));
    akka.put("akka.remote.artery.canonical.port", clusterPort());

    if (has("cluster-cert")) {
      akka.put("akka.remote.artery.transport", "tls-tcp");
      akka.put("akka.remote.artery.ssl.ssl-engine-provider", ClusterTls.class.getName());
    }
    if (has("bootstrap")) {
      akka.put("akka.management.http.hostname", text("cluster-host"));
      akka.put("akka.management.http.port", own.getInt("management-port"));
      akka.put("akka.discovery.method", "quadrat-dns");
      akka.put("akka.discovery.quadrat-dns.class", DnsDiscovery.class.getName());
    }
    return akka;
  }
}
