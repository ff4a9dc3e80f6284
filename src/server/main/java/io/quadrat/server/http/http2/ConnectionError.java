package io.quadrat.server.http.http2;

import akka.http.impl.engine.http2.FrameEvent.GoAwayFrame;
import akka.http.impl.engine.http2.Http2Compliance.Http2ProtocolException;
import akka.http.impl.engine.http2.Http2Protocol;
import akka.util.ByteString;
import java.util.Objects;

/** What ends a whole HTTP/2 connection. The codes are those of GOAWAY. */
final class ConnectionError extends RuntimeException {
  static final int NONE = 0;
  static final int PROTOCOL = 1;
  static final int INTERNAL = 2;
  static final int FLOW_CONTROL = 3;
  static final int COMPRESSION = 9;
  static final int ENHANCE_YOUR_CALM = 11;

  private static final long serialVersionUID = 1;

  private final int code;

  ConnectionError(int code, String problem) {
    super(problem, null, false, false);
    this.code = code;
  }

  /** From a failure of Akka's frame parser, which wraps the cause. */
  static ConnectionError ofParser(Throwable failure) {
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    return new ConnectionError(
        cause instanceof Http2ProtocolException known ? known.errorCode().id() : PROTOCOL,
        String.valueOf(cause.getMessage()));
  }

  static GoAwayFrame goAway(int lastStream, int code, String why) {
    return new GoAwayFrame(
        lastStream, Http2Protocol.ErrorCode$.MODULE$.byId(code), ByteString.fromString(why));
  }

  GoAwayFrame goAway(int lastStream) {
    return goAway(lastStream, code, String.valueOf(getMessage()));
  }
}
