package io.quadrat.server.security;

import akka.actor.ActorSystem;
import akka.remote.artery.tcp.SSLEngineProvider;
import com.typesafe.config.Config;
import java.nio.file.Path;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSession;
import scala.Option;

/**
 * Mutual TLS 1.3 between nodes. A peer is trusted if the cluster's own authority signed its
 * certificate. Names are not checked, because a pod's address is in no certificate.
 */
public final class ClusterTls implements SSLEngineProvider {
  private final SSLContext context;

  public ClusterTls(ActorSystem system) {
    context = context(system.settings().config().getConfig("quadrat"));
  }

  public static SSLContext context(Config settings) {
    return Pem.context(
        Path.of(settings.getString("cluster-cert")),
        Path.of(settings.getString("cluster-key")),
        Path.of(settings.getString("cluster-ca")));
  }

  @Override
  public SSLEngine createServerSSLEngine(String host, int port) {
    return engine(host, port, false);
  }

  @Override
  public SSLEngine createClientSSLEngine(String host, int port) {
    return engine(host, port, true);
  }

  @Override
  public Option<Throwable> verifyClientSession(String host, SSLSession session) {
    return Option.empty();
  }

  @Override
  public Option<Throwable> verifyServerSession(String host, SSLSession session) {
    return Option.empty();
  }

  private SSLEngine engine(String host, int port, boolean client) {
    SSLEngine engine = context.createSSLEngine(host, port);
    engine.setUseClientMode(client);
    engine.setNeedClientAuth(!client);
    engine.setEnabledProtocols(new String[] {"TLSv1.3"});
    return engine;
  }
}
