package io.quadrat.grid.wire;

import akka.actor.typed.ActorRefResolver;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Extension;
import akka.actor.typed.ExtensionId;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Message;
import io.quadrat.grid.core.Parcel;
import java.time.Duration;

/**
 * Turns calls and answers into frames. Artery drops a message above its frame size, so a large body
 * stays in the depot and a {@link Parcel} goes in its place. Only messages that leave the node come
 * here: on one node nothing is copied.
 */
public final class Wire implements Extension {
  private static final ExtensionId<Wire> ID =
      new ExtensionId<>() {
        @Override
        public Wire createExtension(ActorSystem<?> system) {
          return new Wire(system);
        }
      };

  private final ActorRefResolver refs;
  private final RecordCodec codec;
  private final Depot depot;

  private Wire(ActorSystem<?> system) {
    refs = ActorRefResolver.get(system);
    codec = new RecordCodec(() -> refs);
    depot = new Depot(system);
  }

  public static Wire of(ActorSystem<?> system) {
    return ID.apply(system);
  }

  /** Decodes the content of a parcel. */
  public Object decodeBody(byte[] bytes) {
    return codec.read(new Input(bytes));
  }

  byte[] encode(Message.Remote message) {
    return Output.bytesOf(out -> write(out, message));
  }

  private void write(Output out, Message.Remote message) {
    Object body =
        message instanceof Message.Call call ? call.body() : ((Message.Answer) message).body();
    codec.write(out, body);
    if (out.size() > Parcel.PAGE && !(body instanceof Parcel.Page)) {
      codec.write(out, depot.store(out.drain()));
    }
    if (message instanceof Message.Call call) {
      out.putLong(call.deadline().left().toNanos())
          .putString(refs.toSerializationFormat(call.replyTo()));
    }
  }

  Message.Remote decode(byte[] bytes) {
    Input in = new Input(bytes);
    Object body = codec.read(in);
    return in.hasMore()
        ? new Message.Call(
            body,
            Deadline.after(Duration.ofNanos(in.getLong())),
            refs.resolveActorRef(in.getString()))
        : new Message.Answer(body);
  }
}
