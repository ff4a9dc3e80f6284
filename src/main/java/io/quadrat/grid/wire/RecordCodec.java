package io.quadrat.grid.wire;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorRefResolver;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.Colliders;
import io.quadrat.index.Hits;
import io.quadrat.index.Query;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Encodes a message as its class name and its components in order, with arrays in bulk. It builds
 * only records of the grid's own packages, through their constructors. Thread-safe.
 */
public final class RecordCodec {
  private static final String ROOT = "io.quadrat.";
  private static final Pattern ALLOWED = Pattern.compile("(grid|index|clustering)\\.[\\w.$]+");

  private final Map<Type, Form> forms = new ConcurrentHashMap<>();
  private final Map<String, Class<?>> classes = new ConcurrentHashMap<>();

  private record Form(
      BiConsumer<Output, @Nullable Object> writer, Function<Input, @Nullable Object> reader) {}

  public RecordCodec(Supplier<ActorRefResolver> refs) {
    forms.put(
        int.class,
        new Form((out, value) -> out.putInt((Integer) requireNonNull(value)), Input::getInt));
    forms.put(
        long.class,
        new Form((out, value) -> out.putLong((Long) requireNonNull(value)), Input::getLong));
    forms.put(
        double.class,
        new Form((out, value) -> out.putDouble((Double) requireNonNull(value)), Input::getDouble));
    forms.put(
        boolean.class,
        new Form(
            (out, value) -> out.putBoolean((Boolean) requireNonNull(value)), Input::getBoolean));
    define(Integer.class, Output::putInt, Input::getInt);
    define(
        BigDecimal.class,
        (out, number) -> out.putString(number.toString()),
        in -> new BigDecimal(in.getString()));
    define(String.class, Output::putString, Input::getString);
    define(byte[].class, Output::putBytes, Input::getBytes);
    define(int[].class, Output::putInts, Input::getInts);
    define(long[].class, Output::putLongs, Input::getLongs);
    define(double[].class, Output::putDoubles, Input::getDoubles);
    define(Colliders.class, ColliderCodec::write, ColliderCodec::read);
    define(
        Query.class,
        (out, query) -> SearchCodec.writeQuery(out, query, this),
        in -> SearchCodec.readQuery(in, this));
    define(Hits.class, SearchCodec::writeHits, SearchCodec::readHits);
    define(Region.class, RegionCodec::write, RegionCodec::read);
    define(Shape.class, RegionCodec::write, in -> (Shape) RegionCodec.read(in));
    define(Object.class, JsonCodec::write, in -> requireNonNull(JsonCodec.read(in)));
    define(
        Set.class,
        JsonCodec::write,
        in -> new HashSet<>((List<?>) requireNonNull(JsonCodec.read(in))));
    define(
        ActorRef.class,
        (out, ref) -> out.putString(refs.get().toSerializationFormat((ActorRef<?>) ref)),
        in -> refs.get().resolveActorRef(in.getString()));
    define(
        Refusal.class,
        (out, refusal) ->
            out.putString(refusal.code().name()).putString(String.valueOf(refusal.getMessage())),
        in -> new Refusal(Refusal.Code.valueOf(in.getString()), in.getString()));
  }

  public void write(Output out, Object message) {
    out.putString(message.getClass().getName().substring(ROOT.length()));
    formOf(message.getClass()).writer.accept(out, message);
  }

  public Object read(Input in) {
    return requireNonNull(
        formOf(classes.computeIfAbsent(in.getString(), RecordCodec::load)).reader.apply(in));
  }

  private static Class<?> load(String name) {
    try {
      if (ALLOWED.matcher(name).matches()) {
        return Class.forName(ROOT + name, false, RecordCodec.class.getClassLoader());
      }
      throw new ClassNotFoundException(name);
    } catch (ClassNotFoundException e) {
      throw new IllegalArgumentException("unknown message " + name, e);
    }
  }

  private <T> void define(Class<T> type, BiConsumer<Output, T> writer, Function<Input, T> reader) {
    forms.put(type, nullable((out, value) -> writer.accept(out, type.cast(value)), reader::apply));
  }

  private static Form nullable(BiConsumer<Output, Object> writer, Function<Input, Object> reader) {
    return new Form(
        (out, value) -> {
          out.putBoolean(value != null);
          if (value != null) {
            writer.accept(out, value);
          }
        },
        in -> in.getBoolean() ? reader.apply(in) : null);
  }

  private Form formOf(Type type) {
    Form form = forms.get(type);
    if (form == null) {
      form = derive(type);
      forms.put(type, form);
    }
    return form;
  }

  private Form derive(Type type) {
    if (type instanceof ParameterizedType generic) {
      return generic.getRawType().equals(List.class)
          ? listOf(formOf(generic.getActualTypeArguments()[0]))
          : formOf(generic.getRawType());
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isEnum()) {
      List<?> constants = List.of(plain.getEnumConstants());
      return nullable(
          (out, value) -> out.putByte(constants.indexOf(value)), in -> constants.get(in.getByte()));
    }
    if (!plain.isRecord()) {
      throw new IllegalArgumentException(plain.getName() + " cannot be part of a message");
    }
    try {
      return recordOf(plain);
    } catch (NoSuchMethodException e) {
      throw new IllegalArgumentException(e);
    }
  }

  private static Form listOf(Form item) {
    return nullable(
        (out, value) -> {
          List<?> items = (List<?>) value;
          out.putInt(items.size());
          items.forEach(each -> item.writer.accept(out, each));
        },
        in -> in.getList(() -> requireNonNull(item.reader.apply(in))));
  }

  private Form recordOf(Class<?> type) throws NoSuchMethodException {
    RecordComponent[] components = type.getRecordComponents();
    Form[] parts =
        Stream.of(components).map(part -> formOf(part.getGenericType())).toArray(Form[]::new);
    Method[] getters =
        Stream.of(components).map(RecordComponent::getAccessor).toArray(Method[]::new);
    Constructor<?> constructor =
        type.getConstructor(
            Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
    Method.setAccessible(getters, true);
    constructor.setAccessible(true);
    return nullable(
        (out, value) -> {
          try {
            for (int i = 0; i < parts.length; i++) {
              parts[i].writer.accept(out, getters[i].invoke(value));
            }
          } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(e);
          }
        },
        in -> {
          @Nullable Object[] values = new Object[parts.length];
          for (int i = 0; i < parts.length; i++) {
            values[i] = parts[i].reader.apply(in);
          }
          try {
            return constructor.newInstance(values);
          } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(e);
          }
        });
  }
}
