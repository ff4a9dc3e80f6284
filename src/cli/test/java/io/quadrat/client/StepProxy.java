package io.quadrat.client;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.quadrat.v1.StepManyRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;

/** Passes steps on to a node, and notes the shared ones. */
final class StepProxy implements AutoCloseable {
  final List<StepManyRequest> messages = new CopyOnWriteArrayList<>();
  final AtomicInteger opened = new AtomicInteger();
  final AtomicInteger cancelled = new AtomicInteger();
  volatile UnaryOperator<StepManyRequest> tamper = message -> message;

  private final ManagedChannel node;
  private final Server server;
  private volatile ServerCall<?, ?> latest;

  /** Without {@code shares} it lacks StepMany, as a node of release 1.1 does. */
  StepProxy(String address, boolean shares) throws IOException {
    node = Grpc.newChannelBuilder(address, InsecureChannelCredentials.create()).build();
    ServerServiceDefinition.Builder service =
        ServerServiceDefinition.builder(Rpcs.STEP.getServiceName())
            .addMethod(Rpcs.STEP, (call, headers) -> relay(Rpcs.STEP, call, step -> step));
    if (shares) {
      service.addMethod(
          Rpcs.STEP_MANY,
          (call, headers) -> {
            opened.incrementAndGet();
            return relay(Rpcs.STEP_MANY, call, this::note);
          });
    }
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(service.build())
            .build()
            .start();
  }

  String address() {
    return "127.0.0.1:" + server.getPort();
  }

  /** Ends the latest call, as a node that stops does. */
  void cut() {
    latest.close(Status.UNAVAILABLE, new Metadata());
  }

  private StepManyRequest note(StepManyRequest message) {
    messages.add(message);
    return tamper.apply(message);
  }

  private <Q, R> ServerCall.Listener<Q> relay(
      MethodDescriptor<Q, R> rpc, ServerCall<Q, R> near, UnaryOperator<Q> change) {
    ClientCall<Q, R> far = node.newCall(rpc, CallOptions.DEFAULT);
    latest = near;
    near.sendHeaders(new Metadata());
    far.start(
        new ClientCall.Listener<>() {
          @Override
          public void onMessage(R reply) {
            near.sendMessage(reply);
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            near.close(status, new Metadata());
          }
        },
        new Metadata());
    far.request(Integer.MAX_VALUE);
    near.request(Integer.MAX_VALUE);
    return new ServerCall.Listener<>() {
      @Override
      public void onMessage(Q request) {
        far.sendMessage(change.apply(request));
      }

      @Override
      public void onCancel() {
        cancelled.incrementAndGet();
      }
    };
  }

  @Override
  public void close() {
    server.shutdownNow();
    node.shutdownNow();
  }
}
