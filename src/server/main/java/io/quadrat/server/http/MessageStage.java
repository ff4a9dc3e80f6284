package io.quadrat.server.http;

import akka.stream.Attributes;
import akka.stream.FlowShape;
import akka.stream.Inlet;
import akka.stream.Outlet;
import akka.stream.stage.AbstractInOutHandler;
import akka.stream.stage.GraphStage;
import akka.stream.stage.GraphStageLogic;
import akka.util.ByteString;
import io.grpc.Status;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The messages of a streamed request. Once they are refused or no longer wanted, the rest of the
 * body is read and dropped, because cancelling would reset the stream before the client has read
 * why.
 */
final class MessageStage extends GraphStage<FlowShape<ByteString, ByteString>> {
  private final Inlet<ByteString> body = Inlet.create("MessageStage.body");
  private final Outlet<ByteString> messages = Outlet.create("MessageStage.messages");
  private final FlowShape<ByteString, ByteString> shape = FlowShape.of(body, messages);
  private final MessageReader frames;

  /** It can be run once. */
  MessageStage(MessageReader frames) {
    this.frames = frames;
  }

  @Override
  public FlowShape<ByteString, ByteString> shape() {
    return shape;
  }

  @Override
  public GraphStageLogic createLogic(Attributes attributes) {
    return new Logic();
  }

  private final class Logic extends GraphStageLogic {
    private final Deque<ByteString> ready = new ArrayDeque<>();

    Logic() {
      super(shape);
      AbstractInOutHandler handler =
          new AbstractInOutHandler() {
            @Override
            public void onPush() {
              advance(grab(body));
            }

            @Override
            public void onPull() {
              advance(ByteString.emptyByteString());
            }

            @Override
            public void onUpstreamFinish() {
              advance(ByteString.emptyByteString());
            }

            @Override
            public void onUpstreamFailure(Throwable failure) {
              failStage(
                  Status.CANCELLED.withDescription("the caller has left").asRuntimeException());
            }

            @Override
            public void onDownstreamFinish(Throwable cause) {
              readOn();
            }
          };
      setHandler(body, handler);
      setHandler(messages, handler);
    }

    private void advance(ByteString chunk) {
      try {
        if (!isClosed(messages)) {
          deliver(chunk);
        }
      } catch (RuntimeException e) {
        fail(messages, e);
      }
      if (isClosed(messages) || isAvailable(messages)) {
        readOn();
      }
    }

    private void deliver(ByteString chunk) {
      if (chunk.nonEmpty()) {
        ready.addAll(frames.take(chunk));
      }
      if (!ready.isEmpty() && isAvailable(messages)) {
        push(messages, ready.remove());
      }
      if (ready.isEmpty() && isClosed(body)) {
        frames.end();
        complete(messages);
      }
    }

    private void readOn() {
      if (!hasBeenPulled(body)) {
        tryPull(body);
      }
    }
  }
}
