package io.quadrat.grid.wire;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.grid.codec.ColliderCodec;
import io.quadrat.grid.codec.FeedCodec;
import io.quadrat.grid.codec.Input;
import io.quadrat.grid.codec.JsonCodec;
import io.quadrat.grid.codec.RegionCodec;
import io.quadrat.grid.core.Keeping;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.collider.PropertyTest;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.visit.FeedSpec;
import io.quadrat.wire.ValueWire;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Converts the parts that several messages share. */
final class Values {
  static final EnumTable<WorldSettings.Axis, ValueWire.Axis> AXES =
      new EnumTable<>(
          Map.of(
              WorldSettings.Axis.AUTO, ValueWire.Axis.AXIS_AUTO,
              WorldSettings.Axis.X, ValueWire.Axis.AXIS_X,
              WorldSettings.Axis.Y, ValueWire.Axis.AXIS_Y));

  private Values() {}

  static <A, B> List<B> each(List<A> items, Function<A, B> convert) {
    return items.stream().map(convert).toList();
  }

  static ValueWire.Colliders write(Colliders colliders) {
    ValueWire.Colliders.Builder message = ValueWire.Colliders.newBuilder();
    if (colliders.onlyPoints() && colliders.onlyDefaults()) {
      return message
          .setIds(Columns.ofIds(colliders.idColumn(), colliders.size()))
          .setCentres(Columns.of(colliders.centreColumn(), 2 * colliders.size()))
          .build();
    }
    return message
        .setRowCount(colliders.size())
        .setRows(Columns.flat(out -> ColliderCodec.writeRows(out, colliders)))
        .build();
  }

  static Colliders read(ValueWire.Colliders message) {
    return message.getRowCount() == 0
        ? Colliders.ofPoints(Columns.ids(message.getIds()), Columns.doubles(message.getCentres()))
        : ColliderCodec.readRows(Columns.input(message.getRows()), message.getRowCount());
  }

  static ValueWire.Rect write(Rect rect) {
    return ValueWire.Rect.newBuilder()
        .setMinX(rect.minX())
        .setMinY(rect.minY())
        .setMaxX(rect.maxX())
        .setMaxY(rect.maxY())
        .build();
  }

  static Rect read(ValueWire.Rect message) {
    return new Rect(message.getMinX(), message.getMinY(), message.getMaxX(), message.getMaxY());
  }

  static ValueWire.Filter write(Filter filter) {
    ValueWire.Filter.Builder message =
        ValueWire.Filter.newBuilder()
            .setKinds(filter.kinds())
            .addAllTests(each(filter.tests(), Values::writeTest))
            .setExcluded(Columns.of(filter.excluded()))
            .setExcludedGroups(Columns.of(filter.excludedGroups()));
    Optional.ofNullable(filter.layers()).ifPresent(message::setLayers);
    Optional.ofNullable(filter.mask()).ifPresent(message::setMask);
    return message.build();
  }

  static Filter read(ValueWire.Filter message) {
    return new Filter(
        message.hasLayers() ? message.getLayers() : null,
        message.getKinds(),
        each(message.getTestsList(), Values::readTest),
        Columns.longs(message.getExcluded()),
        message.hasMask() ? message.getMask() : null,
        Columns.longs(message.getExcludedGroups()));
  }

  static ValueWire.Selection write(Selection selection) {
    ValueWire.Selection.Builder message = ValueWire.Selection.newBuilder();
    Optional.ofNullable(selection.region()).map(Values::writeRegion).ifPresent(message::setRegion);
    if (!selection.filter().keepsAll()) {
      message.setFilter(write(selection.filter()));
    }
    return message.build();
  }

  static Selection read(ValueWire.Selection message) {
    return new Selection(
        message.hasRegion() ? readRegion(message.getRegion()) : null,
        message.hasFilter() ? read(message.getFilter()) : Filter.NONE);
  }

  static ValueWire.WorldSettings write(WorldSettings settings) {
    return ValueWire.WorldSettings.newBuilder()
        .setName(settings.name())
        .setGeographic(settings.geographic())
        .setDimensions(settings.dimensions())
        .setBounds(write(settings.bounds()))
        .setDepth(settings.depth())
        .setCapacity(settings.capacity())
        .setFirstAxis(AXES.write(settings.firstAxis()))
        .setRelaxed(settings.relaxed())
        .setYUp(settings.yUp())
        .setPlainSpheres(settings.plainSpheres())
        .setHistory(settings.history())
        .setInMemory(settings.keeping().inMemory())
        .setIdleSeconds(settings.keeping().idleSeconds())
        .setSnapshot(settings.keeping().snapshot())
        .addAllFeeds(each(settings.keeping().feeds(), Values::write))
        .build();
  }

  static WorldSettings read(ValueWire.WorldSettings message) {
    return new WorldSettings(
        message.getName(),
        message.getGeographic(),
        message.getDimensions(),
        read(message.getBounds()),
        message.getDepth(),
        message.getCapacity(),
        AXES.read(message.getFirstAxis()),
        message.getRelaxed(),
        message.getYUp(),
        message.getPlainSpheres(),
        message.getHistory(),
        new Keeping(
            message.getInMemory(),
            message.getIdleSeconds(),
            message.getSnapshot(),
            each(message.getFeedsList(), Values::readFeed)));
  }

  static ValueWire.WorldSpec write(WorldSpec spec) {
    return ValueWire.WorldSpec.newBuilder()
        .setSettings(write(spec.settings()))
        .setId(spec.id())
        .setGeneration(spec.generation())
        .setEpoch(spec.epoch())
        .setRegistries(spec.registries())
        .setCells(Columns.of(spec.cells()))
        .build();
  }

  static WorldSpec read(ValueWire.WorldSpec message) {
    return new WorldSpec(
        read(message.getSettings()),
        message.getId(),
        message.getGeneration(),
        message.getEpoch(),
        message.getRegistries(),
        Columns.ints(message.getCells()));
  }

  static ByteString write(FeedSpec feed) {
    return Columns.flat(out -> FeedCodec.write(out, feed));
  }

  static FeedSpec readFeed(ByteString flat) {
    return FeedCodec.readFeed(Columns.input(flat));
  }

  static ByteString writeRegion(Region region) {
    return Columns.flat(out -> RegionCodec.write(out, region));
  }

  static Region readRegion(ByteString flat) {
    Input in = Columns.input(flat);
    Region region = RegionCodec.read(in);
    in.end();
    return region;
  }

  private static ValueWire.Filter.Test writeTest(PropertyTest test) {
    ValueWire.Filter.Test.Builder message =
        ValueWire.Filter.Test.newBuilder()
            .setName(test.name())
            .setMin(test.min())
            .setMax(test.max());
    if (test.values() != null) {
      message.setValues(Columns.flat(out -> JsonCodec.write(out, test.values())));
    }
    return message.build();
  }

  private static PropertyTest readTest(ValueWire.Filter.Test message) {
    return new PropertyTest(
        message.getName(),
        message.hasValues()
            ? new HashSet<>(
                (List<?>) requireNonNull(JsonCodec.read(Columns.input(message.getValues()))))
            : null,
        message.getMin(),
        message.getMax());
  }

  static ByteString write(Keys keys) {
    return Columns.flat(
        out -> Arrays.stream(keys.ids()).forEach(id -> out.putLong(id).putString(keys.get(id))));
  }

  static Keys read(ByteString flat) {
    Keys keys = new Keys();
    for (Input in = Columns.input(flat); in.hasMore(); ) {
      keys.put(in.getLong(), in.getString());
    }
    return keys;
  }
}
