package io.quadrat.grid.wire;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.query.Way;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.CellProtocol.FindPasses;
import io.quadrat.grid.protocol.RegistryProtocol.Recall;
import io.quadrat.grid.protocol.RegistryProtocol.Rewind;
import io.quadrat.grid.protocol.RegistryProtocol.Rewound;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.search.HitList;
import io.quadrat.index.time.Mover;
import io.quadrat.index.time.Passes;
import io.quadrat.index.time.Span;
import io.quadrat.wire.TimeWire;
import io.quadrat.wire.ValueWire;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The messages about the past, and about the ways that colliders have gone. */
final class TimeMessages {
  private TimeMessages() {}

  static void addTo(MessageTypes types) {
    types.request(
        "registry.rewind",
        Rewind.class,
        TimeWire.Rewind.parser(),
        ask ->
            TimeWire.Rewind.newBuilder()
                .setGeneration(ask.generation())
                .setQueries(SearchColumns.write(ask.queries()))
                .setTimes(Columns.of(ask.times()))
                .build(),
        (TimeWire.Rewind in, Reply<Rewound> reply) ->
            new Rewind(
                in.getGeneration(),
                SearchColumns.read(in.getQueries()),
                Columns.doubles(in.getTimes()),
                reply));
    types.request(
        "registry.recall",
        Recall.class,
        TimeWire.Recall.parser(),
        ask ->
            TimeWire.Recall.newBuilder()
                .setGeneration(ask.generation())
                .setIds(Columns.of(ask.ids()))
                .setTimes(Columns.of(ask.times()))
                .build(),
        (TimeWire.Recall in, Reply<Rewound> reply) ->
            new Recall(
                in.getGeneration(),
                Columns.longs(in.getIds()),
                Columns.doubles(in.getTimes()),
                reply));
    types.reply(
        "registry.rewound",
        Rewound.class,
        TimeWire.Rewound.parser(),
        found ->
            TimeWire.Rewound.newBuilder()
                .setSpan(write(found.span()))
                .setHits(SearchColumns.writeHits(HitList.of(found.hits())))
                .build(),
        in -> new Rewound(read(in.getSpan()), SearchColumns.readHits(in.getHits())));
    types.request(
        "cell.find-passes",
        FindPasses.class,
        TimeWire.FindPasses.parser(),
        TimeMessages::writeFind,
        (TimeWire.FindPasses in, Reply<Passes.Found> reply) ->
            new FindPasses(
                read(in.getMovers()),
                in.hasRegion() ? (Shape) Values.readRegion(in.getRegion()) : null,
                reply));
    types.reply(
        "cell.passes",
        Passes.Found.class,
        TimeWire.Passes.parser(),
        found ->
            TimeWire.Passes.newBuilder()
                .setPairs(Columns.of(found.pairs()))
                .setShares(Columns.of(found.shares()))
                .setKeys(Values.write(found.keys()))
                .build(),
        in ->
            new Passes.Found(
                Columns.longs(in.getPairs()),
                Columns.doubles(in.getShares()),
                Values.read(in.getKeys())));
  }

  static ValueWire.Span write(Span span) {
    return ValueWire.Span.newBuilder().setFrom(span.from()).setTo(span.to()).build();
  }

  static Span read(ValueWire.Span message) {
    return new Span(message.getFrom(), message.getTo());
  }

  /**
   * A way needs only the layers and the mask of its collider, but a watch's filter needs the rest.
   */
  static ValueWire.Movers write(List<Mover> movers) {
    Colliders stops = new Colliders(2 * movers.size());
    for (Mover mover : movers) {
      Attributes attributes = mover.attributes();
      for (Shape stop : mover.way().stops()) {
        stops.add(new Collider(mover.id(), stop, attributes));
        attributes = Attributes.DEFAULT;
      }
    }
    return ValueWire.Movers.newBuilder()
        .setStops(Values.write(stops))
        .setCounts(
            Columns.of(movers.stream().mapToInt(mover -> mover.way().stops().size()).toArray()))
        .setOnGlobe(!movers.isEmpty() && movers.get(0).way().onGlobe())
        .build();
  }

  static List<Mover> read(ValueWire.Movers message) {
    Colliders stops = Values.read(message.getStops());
    List<Mover> movers = new ArrayList<>();
    int row = 0;
    for (int count : Columns.ints(message.getCounts())) {
      movers.add(
          new Mover(
              stops.id(row),
              stops.attributes(row),
              new Way(
                  IntStream.range(row, row + count).mapToObj(stops::shape).toList(),
                  message.getOnGlobe())));
      row += count;
    }
    return movers;
  }

  private static TimeWire.FindPasses writeFind(FindPasses find) {
    TimeWire.FindPasses.Builder out =
        TimeWire.FindPasses.newBuilder().setMovers(write(find.movers()));
    Optional.ofNullable(find.region()).map(Values::writeRegion).ifPresent(out::setRegion);
    return out.build();
  }
}
