package io.quadrat.server.http;

import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.RequestEntity;
import akka.util.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import io.quadrat.server.rpc.Access;
import java.util.concurrent.CompletionStage;

/**
 * One method of the API.
 *
 * @param kind as its service declares it
 * @param server the handler that answers it
 */
record Rpc(MethodDescriptor method, Access.Kind kind, Server server) {
  /** An Akka gRPC handler, which is given the method's requests as an entity of whole frames. */
  interface Server {
    CompletionStage<HttpResponse> serve(Admission admission, RequestEntity frames) throws Exception;
  }

  boolean takesStream() {
    return method.isClientStreaming();
  }

  boolean givesStream() {
    return method.isServerStreaming();
  }

  /** Whether it is a unary call that only reads, and soon ends. */
  boolean isPlainRead() {
    return kind == Access.Kind.READ && !givesStream();
  }

  /** The world that a frame names, or its first bytes do. The schema puts that in field 1. */
  String worldOf(ByteString frame) {
    FieldDescriptor first = method.getInputType().findFieldByNumber(1);
    return kind != Access.Kind.OPEN
            && first != null
            && first.getType() == FieldDescriptor.Type.STRING
        ? MessageReader.firstText(frame)
        : "";
  }
}
