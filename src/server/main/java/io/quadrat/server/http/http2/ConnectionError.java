package io.quadrat.server.http.http2;

import akka.http.impl.engine.http2.FrameEvent.GoAwayFrame;
import akka.http.impl.engine.http2.Http2Compliance.Http2ProtocolException;
import akka.http.impl.engine.http2.Http2Protocol;
import akka.util.ByteString;
import java.util.Objects;

/** What ends a whole HTTP/2 connection. */
final class ConnectionError extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient Http2Protocol.ErrorCode code;

  ConnectionError(ErrorCode code, String problem) {
    this(code.toAkka(), problem);
  }

  private ConnectionError(Http2Protocol.ErrorCode code, String problem) {
    super(problem, null, false, false);
    this.code = code;
  }

  /** From a failure of Akka's frame parser, which wraps the cause. */
  static ConnectionError ofParser(Throwable failure) {
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    return new ConnectionError(
        cause instanceof Http2ProtocolException known
            ? known.errorCode()
            : ErrorCode.PROTOCOL.toAkka(),
        String.valueOf(cause.getMessage()));
  }

  GoAwayFrame goAway(int lastStream) {
    return new GoAwayFrame(lastStream, code, ByteString.fromString(String.valueOf(getMessage())));
  }
}
