package io.quadrat.server.http;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.rpc.CallContext;
import io.quadrat.v1.ClusteringService;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;

/**
 * One method of the API.
 *
 * @param open whether it needs no token
 */
record Rpc(MethodDescriptor method, Message requestType, Handler handler, boolean open) {
  private static final Set<String> WRITES =
      Set.of(
          "Write",
          "CreateWorld",
          "UpdateWorld",
          "ClearWorld",
          "DeleteWorld",
          "RebalanceWorld",
          "ListWorlds");

  /** The code behind it, in one of three forms. */
  sealed interface Handler {}

  record Unary(BiFunction<CallContext, Message, CompletionStage<Encoded>> call)
      implements Handler {}

  record ServerStream(BiFunction<CallContext, Message, Source<Encoded, NotUsed>> call)
      implements Handler {}

  record TwoWay(BiFunction<CallContext, Source<Message, NotUsed>, Source<Encoded, NotUsed>> call)
      implements Handler {}

  boolean isStream() {
    return method.isServerStreaming();
  }

  /** Whether it is a two-way stream that goes on after its last request. */
  boolean isWatch() {
    return method.isClientStreaming() && method.getName().startsWith("Watch");
  }

  /** Whether it waits for the database. */
  boolean isWrite() {
    return WRITES.contains(method.getName());
  }

  /** Whether it is a unary call that only reads, and soon ends. */
  boolean isPlainRead() {
    return !isStream() && !isWrite() && !isJob() && !open;
  }

  /** Whether the first field of its request is the name of a world. */
  boolean namesWorld() {
    FieldDescriptor first = method.getInputType().findFieldByNumber(1);
    return !open && first != null && first.getType() == FieldDescriptor.Type.STRING;
  }

  String worldOf(Message request) {
    return namesWorld()
        ? (String) request.getField(method.getInputType().findFieldByNumber(1))
        : "";
  }

  /** Whether it may run for minutes. */
  boolean isJob() {
    return method.getService().getFullName().equals(ClusteringService.name);
  }
}
