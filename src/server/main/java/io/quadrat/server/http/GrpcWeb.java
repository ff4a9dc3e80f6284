package io.quadrat.server.http;

import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.model.HttpEntity;
import akka.util.ByteString;
import java.nio.ByteBuffer;

/** gRPC-Web in its binary form: gRPC with the trailers in the body, where a page can read them. */
final class GrpcWeb {
  private static final ContentType TYPE = ContentTypes.parse("application/grpc-web+proto");
  private static final byte TRAILERS = (byte) 0x80;
  private static final ByteString OK = frame("grpc-status:0\r\n");

  private GrpcWeb() {}

  static boolean isAskedBy(HttpRequest request) {
    String type = request.entity().getContentType().mediaType().subType();
    return type.equals("grpc-web") || type.equals("grpc-web+proto");
  }

  /** Converts one of {@link GrpcResponses}, where only a success comes whole. */
  static HttpResponse of(HttpResponse grpc) {
    if (grpc.entity() instanceof HttpEntity.Strict whole) {
      return HttpResponse.create().withEntity(TYPE, whole.data().concat(OK));
    }
    return HttpResponse.create()
        .withEntity(
            HttpEntities.createChunked(
                TYPE,
                ((HttpEntity.Chunked) grpc.entity())
                    .chunks()
                    .asJava()
                    .map(
                        part ->
                            part instanceof HttpEntity.LastChunk last
                                ? trailers(last.getTrailerHeaders())
                                : part.data())));
  }

  private static ByteString trailers(Iterable<HttpHeader> headers) {
    StringBuilder text = new StringBuilder();
    headers.forEach(header -> text.append(header.lowercaseName() + ":" + header.value() + "\r\n"));
    return frame(text.toString());
  }

  private static ByteString frame(String text) {
    ByteString bytes = ByteString.fromString(text);
    return ByteString.fromArrayUnsafe(
            ByteBuffer.allocate(5).put(TRAILERS).putInt(bytes.size()).array())
        .concat(bytes);
  }
}
