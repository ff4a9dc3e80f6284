/** Whoever requires it also gets the messages, which are in a jar of their own. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module io.quadrat.client {
  requires transitive io.quadrat.api;
  requires transitive com.google.protobuf;
  requires transitive io.grpc;
  requires com.google.common;
  requires io.grpc.protobuf;
  requires io.grpc.stub;
  requires static transitive org.jspecify;

  exports io.quadrat.client;
}
