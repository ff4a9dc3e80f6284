package io.quadrat.server.http.http2;

import akka.http.impl.engine.http2.Http2Protocol;

/** The codes of RFC 9113 with which we end a connection or a stream. */
enum ErrorCode {
  NONE(0),
  PROTOCOL(1),
  INTERNAL(2),
  FLOW_CONTROL(3),
  STREAM_CLOSED(5),
  COMPRESSION(9),
  ENHANCE_YOUR_CALM(11);

  private final int id;

  ErrorCode(int id) {
    this.id = id;
  }

  Http2Protocol.ErrorCode toAkka() {
    return Http2Protocol.ErrorCode$.MODULE$.byId(id);
  }
}
