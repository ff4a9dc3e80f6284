package io.quadrat.grid.wire;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol.FetchZones;
import io.quadrat.grid.protocol.RegistryProtocol.Flush;
import io.quadrat.grid.protocol.RegistryProtocol.ZoneDelta;
import io.quadrat.grid.protocol.RegistryProtocol.ZonesChanged;
import io.quadrat.grid.protocol.WorldProtocol.AddFeed;
import io.quadrat.grid.protocol.WorldProtocol.DropFeed;
import io.quadrat.wire.RegistryWire;
import io.quadrat.wire.WorldWire;

/** The messages about feeds and their zones. */
final class FeedMessages {
  private FeedMessages() {}

  static void addTo(MessageTypes types) {
    types.request(
        "world.add-feed",
        AddFeed.class,
        WorldWire.AddFeed.parser(),
        add -> WorldWire.AddFeed.newBuilder().setFeed(Values.write(add.feed())).build(),
        (WorldWire.AddFeed in, Reply<WorldSpec> reply) ->
            new AddFeed(Values.readFeed(in.getFeed()), reply));
    types.request(
        "world.drop-feed",
        DropFeed.class,
        WorldWire.DropFeed.parser(),
        drop -> WorldWire.DropFeed.newBuilder().setName(drop.name()).build(),
        (WorldWire.DropFeed in, Reply<WorldSpec> reply) -> new DropFeed(in.getName(), reply));
    types.request(
        "registry.flush",
        Flush.class,
        RegistryWire.Count.parser(),
        flush -> RegistryWire.Count.newBuilder().setGeneration(flush.generation()).build(),
        (RegistryWire.Count in, Reply<Ack> reply) -> new Flush(in.getGeneration(), reply));
    types.request(
        "zones.changed",
        ZonesChanged.class,
        RegistryWire.ZonesChanged.parser(),
        changed -> RegistryWire.ZonesChanged.newBuilder().setRegistry(changed.registry()).build(),
        (RegistryWire.ZonesChanged in, Reply<Ack> reply) ->
            new ZonesChanged(in.getRegistry(), reply));
    types.request(
        "zones.fetch",
        FetchZones.class,
        RegistryWire.FetchZones.parser(),
        fetch ->
            RegistryWire.FetchZones.newBuilder()
                .setLayers(fetch.layers())
                .setRun(fetch.run())
                .setVersion(fetch.version())
                .build(),
        (RegistryWire.FetchZones in, Reply<ZoneDelta> reply) ->
            new FetchZones(in.getLayers(), in.getRun(), in.getVersion(), reply));
    types.reply(
        "zones.delta",
        ZoneDelta.class,
        RegistryWire.ZoneDelta.parser(),
        delta ->
            RegistryWire.ZoneDelta.newBuilder()
                .setRun(delta.run())
                .setVersion(delta.version())
                .setWhole(delta.whole())
                .setPut(Values.write(delta.put()))
                .setRemoved(Columns.of(delta.removed()))
                .build(),
        in ->
            new ZoneDelta(
                in.getRun(),
                in.getVersion(),
                in.getWhole(),
                Values.read(in.getPut()),
                Columns.longs(in.getRemoved())));
  }
}
