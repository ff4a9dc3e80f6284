package io.quadrat.grid.wire;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import com.google.protobuf.Parser;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.wire.EnvelopeWire;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The table of all that crosses between nodes: for each type id, a class and its conversions. */
final class MessageTypes {
  private final Map<Class<?>, Type<?, ?>> byClass = new HashMap<>();
  private final Map<String, Type<?, ?>> byId = new HashMap<>();
  private final Map<Class<?>, Variant> variants = new HashMap<>();

  private record Variant(Type<?, ?> type, Predicate<Object> applies) {}

  /** A Java type T and its message M. A request is read with the reply that its envelope names. */
  record Type<T, M extends MessageLite>(
      String id,
      Class<T> type,
      Parser<M> parser,
      Function<T, M> writer,
      BiFunction<M, @Nullable Reply<?>, T> reader) {
    Type<T, M> renamed(String other) {
      return new Type<>(other, type, parser, writer, reader);
    }

    boolean isRequest() {
      return Request.class.isAssignableFrom(type);
    }

    M write(Object value) {
      return writer.apply(type.cast(value));
    }

    T read(ByteString body, @Nullable Reply<?> reply) throws InvalidProtocolBufferException {
      return reader.apply(Columns.parse(parser, body), reply);
    }
  }

  MessageTypes() {
    CommonMessages.addTo(this);
    CellMessages.addTo(this);
    JobMessages.addTo(this);
    RegistryMessages.addTo(this);
    WorldMessages.addTo(this);
    NodeMessages.addTo(this);
    TimeMessages.addTo(this);
    RelayMessages.addTo(this);
    FeedMessages.addTo(this);
  }

  @SuppressWarnings("unchecked") // The actor at the other end waits for what this request replies.
  <T extends Request, M extends MessageLite, R> void request(
      String id,
      Class<T> type,
      Parser<M> parser,
      Function<T, M> writer,
      BiFunction<M, Reply<R>, T> reader) {
    add(
        new Type<>(
            id,
            type,
            parser,
            writer,
            (message, reply) -> reader.apply(message, (Reply<R>) requireNonNull(reply))));
  }

  /** A request without fields. */
  <T extends Request, R> void request(String id, Class<T> type, Function<Reply<R>, T> maker) {
    request(
        id,
        type,
        EnvelopeWire.Empty.parser(),
        request -> EnvelopeWire.Empty.getDefaultInstance(),
        (EnvelopeWire.Empty empty, Reply<R> reply) -> maker.apply(reply));
  }

  <T, M extends MessageLite> void reply(
      String id, Class<T> type, Parser<M> parser, Function<T, M> writer, Function<M, T> reader) {
    add(new Type<>(id, type, parser, writer, (message, none) -> reader.apply(message)));
  }

  /**
   * A second id for those messages of a listed class that the release before would misread. It
   * refuses the id instead.
   */
  <T> void variant(String id, Class<T> type, Predicate<T> applies) {
    Type<?, ?> renamed = requireNonNull(byClass.get(type)).renamed(id);
    byId.put(id, renamed);
    variants.put(type, new Variant(renamed, message -> applies.test(type.cast(message))));
  }

  Type<?, ?> of(Object message) {
    Variant variant = variants.get(message.getClass());
    if (variant != null && variant.applies.test(message)) {
      return variant.type;
    }
    Type<?, ?> type = byClass.get(message instanceof Refusal ? Refusal.class : message.getClass());
    if (type == null) {
      throw new IllegalArgumentException(message.getClass().getName() + " has no type id");
    }
    return type;
  }

  @Nullable Type<?, ?> named(String id) {
    return byId.get(id);
  }

  Collection<Type<?, ?>> all() {
    return byId.values();
  }

  private void add(Type<?, ?> type) {
    if (byId.put(type.id, type) != null || byClass.put(type.type, type) != null) {
      throw new IllegalStateException(type.id + " is listed twice");
    }
  }
}
