package io.quadrat.server.http;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.rpc.Caller;
import io.quadrat.v1.ClusteringService;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;

/**
 * One method of the API.
 *
 * @param open whether it needs no token
 */
record Rpc(MethodDescriptor method, Message requestType, Handler handler, boolean open) {
  /** The code behind it, in one of three forms. */
  sealed interface Handler {}

  record Unary(BiFunction<Caller, Message, CompletionStage<Encoded>> call) implements Handler {}

  record ServerStream(BiFunction<Caller, Message, Source<Encoded, NotUsed>> call)
      implements Handler {}

  record TwoWay(BiFunction<Caller, Source<Message, NotUsed>, Source<Encoded, NotUsed>> call)
      implements Handler {}

  boolean isStream() {
    return method.isServerStreaming();
  }

  /** Whether it may run for minutes. */
  boolean isJob() {
    return method.getService().getFullName().equals(ClusteringService.name);
  }
}
