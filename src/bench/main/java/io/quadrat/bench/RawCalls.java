package io.quadrat.bench;

import com.google.common.util.concurrent.Futures;
import com.google.protobuf.MessageLite;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;

/** Calls with requests encoded beforehand and replies left encoded, as the peers get them. */
final class RawCalls implements AutoCloseable {
  private static final MethodDescriptor.Marshaller<byte[]> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(byte[] value) {
          return new ByteArrayInputStream(value);
        }

        @Override
        public byte[] parse(InputStream stream) {
          try {
            return stream.readAllBytes();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  private final List<ManagedChannel> channels;
  private int turn;

  RawCalls(List<String> addresses) {
    channels =
        addresses.stream()
            .<ManagedChannel>map(
                address ->
                    Grpc.newChannelBuilder(address, InsecureChannelCredentials.create())
                        .maxInboundMessageSize(Integer.MAX_VALUE)
                        .directExecutor()
                        .build())
            .toList();
  }

  static byte[] encode(MessageLite.Builder request) {
    return request.build().toByteArray();
  }

  /** Opens a two-way stream to the first node. */
  StreamObserver<byte[]> open(MethodDescriptor<?, ?> rpc, StreamObserver<byte[]> replies) {
    return ClientCalls.asyncBidiStreamingCall(
        channels.get(0).newCall(rpc.toBuilder(BYTES, BYTES).build(), CallOptions.DEFAULT), replies);
  }

  /** Sends the requests at once, to one node after another, and waits for all. */
  List<byte[]> together(MethodDescriptor<?, ?> rpc, List<byte[]> requests) {
    MethodDescriptor<byte[], byte[]> raw = rpc.toBuilder(BYTES, BYTES).build();
    List<Future<byte[]>> replies = new ArrayList<>();
    requests.forEach(
        request ->
            replies.add(
                ClientCalls.futureUnaryCall(
                    channels.get(turn++ % channels.size()).newCall(raw, CallOptions.DEFAULT),
                    request)));
    return replies.stream().map(Futures::getUnchecked).toList();
  }

  @Override
  public void close() {
    channels.forEach(ManagedChannel::shutdownNow);
  }
}
