package io.quadrat.server.http.connection;

import akka.NotUsed;
import akka.stream.IgnoreComplete$;
import akka.stream.TLSProtocol.SendBytes;
import akka.stream.TLSProtocol.SessionBytes;
import akka.stream.TLSProtocol.SslTlsInbound;
import akka.stream.TLSProtocol.SslTlsOutbound;
import akka.stream.javadsl.BidiFlow;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.TLS;
import akka.stream.javadsl.TLSPlacebo;
import akka.util.ByteString;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;

/** The TLS layer of a connection. */
public final class Tls {
  private static final byte HANDSHAKE_RECORD = 22;

  private Tls() {}

  public static boolean begins(ByteString first) {
    return first.nonEmpty() && first.head() == HANDSHAKE_RECORD;
  }

  /** Puts a flow of plain bytes behind TLS. */
  public static Flow<ByteString, ByteString, NotUsed> around(
      Flow<ByteString, ByteString, NotUsed> plain, SSLContext context) {
    return Flow.<SslTlsInbound>create()
        .collectType(SessionBytes.class)
        .map(SessionBytes::bytes)
        .via(plain)
        .<SslTlsOutbound>map(SendBytes::new)
        .join(TLS.create(() -> engine(context), IgnoreComplete$.MODULE$));
  }

  /** Akka's HTTP/1 layer takes the messages of TLS, also where the bytes are plain. */
  static BidiFlow<SslTlsOutbound, ByteString, ByteString, SslTlsInbound, NotUsed> absent() {
    return BidiFlow.fromFlows(
            Flow.<SslTlsOutbound>create(), Flow.<SessionBytes>create().<SslTlsInbound>map(in -> in))
        .atop(TLSPlacebo.getInstance());
  }

  private static SSLEngine engine(SSLContext context) {
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(false);
    engine.setHandshakeApplicationProtocolSelector(
        (same, offered) ->
            Stream.of("h2", "http/1.1").filter(offered::contains).findFirst().orElse(""));
    return engine;
  }
}
