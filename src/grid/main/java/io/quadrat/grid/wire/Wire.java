package io.quadrat.grid.wire;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRefResolver;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Extension;
import akka.actor.typed.ExtensionId;
import com.google.common.base.Suppliers;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.grid.actor.ActorReply;
import io.quadrat.grid.actor.Answer;
import io.quadrat.grid.actor.LargeMessage;
import io.quadrat.grid.actor.LargeMessageStore;
import io.quadrat.grid.actor.Post;
import io.quadrat.grid.actor.SharedFigures;
import io.quadrat.grid.codec.Attachments;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.wire.EnvelopeWire.Envelope;
import io.quadrat.work.Deadline;
import java.io.NotSerializableException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Puts requests and answers into envelopes. Artery drops a message above its frame size, so a large
 * body stays in the {@link LargeMessageStore}. Only messages that leave the node come here: on one
 * node nothing is copied. Thread-safe.
 */
public final class Wire implements Extension, LargeMessage.Decoder {
  private static final ExtensionId<Wire> ID =
      new ExtensionId<>() {
        @Override
        public Wire createExtension(ActorSystem<?> system) {
          return new Wire(system);
        }
      };

  private final Supplier<MessageTypes> types = Suppliers.memoize(MessageTypes::new);
  private final ActorSystem<?> system;
  private final ActorRefResolver refs;
  private final LargeMessageStore store;
  private final SharedFigures figures = new SharedFigures();

  /** Leases and statuses, which are sent at rest too. */
  public final Sent aboutNodes = new Sent(new LongAdder(), new LongAdder());

  public final Sent aboutWorlds = new Sent(new LongAdder(), new LongAdder());

  /** What has gone to other nodes. */
  public record Sent(LongAdder messages, LongAdder bytes) {}

  private Wire(ActorSystem<?> system) {
    this.system = system;
    refs = ActorRefResolver.get(system);
    store = new LargeMessageStore(system, figures);
  }

  public static Wire of(ActorSystem<?> system) {
    return ID.apply(system);
  }

  @Override
  public Request request(String type, byte[] body, List<Figure> named, Reply<?> reply) {
    return (Request)
        Columns.with(new Attachments(named), false, () -> read(type, Columns.of(body), reply));
  }

  @Override
  public SharedFigures figures() {
    return figures;
  }

  @Override
  public Object reply(String type, byte[] body, List<Figure> named) {
    Object value =
        Columns.with(new Attachments(named), false, () -> read(type, Columns.of(body), null));
    if (value instanceof Refusal refusal) {
      throw refusal;
    }
    return value;
  }

  /** The type id of a request or an answer. */
  @Override
  public String typeOf(Object message) {
    Object content = contentOf(message);
    return content instanceof LargeMessage large ? large.type() : types.get().of(content).id();
  }

  /** For a message that leaves the node. */
  Prepared send(Object message) {
    Prepared prepared = prepare(message, false);
    Sent sent = typeOf(message).startsWith("node.") ? aboutNodes : aboutWorlds;
    sent.messages.increment();
    sent.bytes.add(prepared.size());
    return prepared;
  }

  @Override
  public ByteString encodeLetter(Object message) {
    return Columns.of(prepare(message, true).toBytes());
  }

  private Prepared prepare(Object message, boolean shortIds) {
    Envelope.Builder envelope = Envelope.newBuilder();
    if (message instanceof Request request) {
      ActorReply<?> reply = (ActorReply<?>) request.reply();
      envelope
          .setReplyTo(refs.toSerializationFormat(reply.to()))
          .setNanosLeft(reply.deadline().left().toNanos());
    }
    Object content = contentOf(message);
    if (content instanceof LargeMessage forwarded) {
      return new Prepared(null, envelope.setLarge(write(forwarded)).build());
    }
    MessageTypes.Type<?, ?> type = types.get().of(content);
    Attachments named = new Attachments(new ArrayList<>(0));
    MessageLite body = Columns.with(named, shortIds, () -> type.write(content));
    if (named.figures().isEmpty()
        && (body.getSerializedSize() <= LargeMessage.PAGE
            || content instanceof LargeMessageStore.Page
            || content instanceof Post.Parcel)) {
      return new Prepared(body, envelope.build());
    }
    // Sharding may pass a large one on to an older node as it is.
    return shortIds
        ? prepare(message, false)
        : new Prepared(
            null,
            envelope
                .setLarge(write(store.keep(type.id(), body.toByteArray(), named.figures())))
                .build());
  }

  /**
   * What cannot be read ends its call at once: an answer becomes a refusal, and a request is
   * refused here, as no actor could take it.
   */
  @Override
  public Object decode(String type, ByteString bytes) throws NotSerializableException {
    Envelope envelope;
    try {
      envelope = Columns.parse(Envelope.parser(), bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new NotSerializableException(
          "the envelope of a \"" + type + "\" is damaged: " + e.getMessage());
    }
    if (envelope.getReplyTo().isEmpty()) {
      return answer(type, envelope);
    }
    Reply<?> reply =
        new ActorReply<>(
            refs.resolveActorRef(envelope.getReplyTo()),
            Deadline.after(Duration.ofNanos(envelope.getNanosLeft())));
    try {
      return envelope.hasLarge()
          ? new LargeMessage.Pending(readLarge(type, envelope.getLarge(), true), reply)
          : read(type, envelope.getBody(), reply);
    } catch (Refusal unreadable) {
      reply.refuse(unreadable);
      throw new NotSerializableException(unreadable.getMessage());
    }
  }

  Object decode(String type, byte[] bytes) throws NotSerializableException {
    return decode(type, Columns.of(bytes));
  }

  private Answer<?> answer(String type, Envelope envelope) {
    try {
      if (envelope.hasLarge()) {
        return new Answer.Large<>(readLarge(type, envelope.getLarge(), false));
      }
      Object value = read(type, envelope.getBody(), null);
      return value instanceof Refusal refusal
          ? new Answer.Refused<>(refusal)
          : new Answer.Value<>(value);
    } catch (Refusal unreadable) {
      return new Answer.Refused<>(unreadable);
    }
  }

  private Object read(String id, ByteString body, @Nullable Reply<?> reply) {
    MessageTypes.Type<?, ?> type = known(id, reply != null);
    try {
      return requireNonNull(type.read(body, reply));
    } catch (InvalidProtocolBufferException | RuntimeException e) {
      throw unreadable("cannot read a message of type \"" + id + "\": " + e.getMessage());
    }
  }

  private MessageTypes.Type<?, ?> known(String id, boolean request) {
    MessageTypes.Type<?, ?> type = types.get().named(id);
    if (type == null || type.isRequest() != request) {
      throw unreadable("does not know the message type \"" + id + "\"");
    }
    return type;
  }

  private Refusal unreadable(String problem) {
    return new Refusal(
        Refusal.Code.UNIMPLEMENTED,
        "the node "
            + system.address().hostPort()
            + ", with protocol version "
            + ProtocolVersion.CURRENT
            + ", "
            + problem
            + "; finish the upgrade");
  }

  private Envelope.Large write(LargeMessage large) {
    return Envelope.Large.newBuilder()
        .setStore(refs.toSerializationFormat(large.store()))
        .setId(large.id())
        .setSize(large.size())
        .setFigures(Columns.of(large.figures()))
        .build();
  }

  private LargeMessage readLarge(String type, Envelope.Large large, boolean request) {
    return new LargeMessage(
        known(type, request).id(),
        refs.resolveActorRef(large.getStore()),
        large.getId(),
        large.getSize(),
        Columns.longs(large.getFigures()));
  }

  private static Object contentOf(Object message) {
    if (message instanceof Answer.Value<?> answer) {
      return answer.value();
    }
    if (message instanceof Answer.Refused<?> answer) {
      return answer.refusal();
    }
    if (message instanceof Answer.Large<?> answer) {
      return answer.message();
    }
    return message instanceof LargeMessage.Pending pending ? pending.message() : message;
  }
}
