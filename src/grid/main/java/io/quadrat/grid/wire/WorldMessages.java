package io.quadrat.grid.wire;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.WorldProtocol.Clear;
import io.quadrat.grid.protocol.WorldProtocol.Create;
import io.quadrat.grid.protocol.WorldProtocol.Delete;
import io.quadrat.grid.protocol.WorldProtocol.InUse;
import io.quadrat.grid.protocol.WorldProtocol.LayoutChange;
import io.quadrat.grid.protocol.WorldProtocol.Lose;
import io.quadrat.grid.protocol.WorldProtocol.Rebalance;
import io.quadrat.grid.protocol.WorldProtocol.Resolve;
import io.quadrat.grid.protocol.WorldProtocol.Snapshotted;
import io.quadrat.grid.protocol.WorldProtocol.TakeSnapshot;
import io.quadrat.grid.protocol.WorldProtocol.Update;
import io.quadrat.grid.protocol.WorldProtocol.Usage;
import io.quadrat.wire.ValueWire;
import io.quadrat.wire.WorldWire;
import java.util.Optional;

/** A world's messages. */
final class WorldMessages {
  private WorldMessages() {}

  static void addTo(MessageTypes types) {
    types.request(
        "world.create",
        Create.class,
        ValueWire.WorldSettings.parser(),
        create -> Values.write(create.settings()),
        (ValueWire.WorldSettings in, Reply<WorldSpec> reply) -> new Create(Values.read(in), reply));
    types.request("world.resolve", Resolve.class, Resolve::new);
    types.request(
        "world.update",
        Update.class,
        WorldWire.Update.parser(),
        WorldMessages::writeUpdate,
        WorldMessages::readUpdate);
    types.request("world.rebalance", Rebalance.class, Rebalance::new);
    types.request(
        "world.clear",
        Clear.class,
        WorldWire.Stamp.parser(),
        clear -> write(clear.stamp()),
        (WorldWire.Stamp in, Reply<Ack> reply) -> new Clear(read(in), reply));
    types.request(
        "world.delete",
        Delete.class,
        WorldWire.Stamp.parser(),
        delete -> write(delete.stamp()),
        (WorldWire.Stamp in, Reply<Ack> reply) -> new Delete(read(in), reply));
    types.reply(
        "world.spec", WorldSpec.class, ValueWire.WorldSpec.parser(), Values::write, Values::read);
    types.request(
        "world.in-use",
        InUse.class,
        WorldWire.InUse.parser(),
        ask -> WorldWire.InUse.newBuilder().setId(ask.id()).build(),
        (WorldWire.InUse in, Reply<Usage> reply) -> new InUse(in.getId(), reply));
    types.request(
        "world.lose",
        Lose.class,
        WorldWire.InUse.parser(),
        lose -> WorldWire.InUse.newBuilder().setId(lose.id()).build(),
        (WorldWire.InUse in, Reply<Ack> reply) -> new Lose(in.getId(), reply));
    types.request("world.take-snapshot", TakeSnapshot.class, TakeSnapshot::new);
    types.reply(
        "world.snapshotted",
        Snapshotted.class,
        WorldWire.Snapshotted.parser(),
        taken ->
            WorldWire.Snapshotted.newBuilder()
                .setId(taken.id())
                .setSettings(Values.write(taken.settings()))
                .build(),
        in -> new Snapshotted(in.getId(), Values.read(in.getSettings())));
    types.reply(
        "world.usage",
        Usage.class,
        WorldWire.Usage.parser(),
        usage -> WorldWire.Usage.newBuilder().setUsed(usage.used()).build(),
        in -> new Usage(in.getUsed()));
  }

  private static WorldWire.Update writeUpdate(Update update) {
    LayoutChange change = update.change();
    WorldWire.Update.Builder out = WorldWire.Update.newBuilder();
    Optional.ofNullable(change.bounds()).map(Values::write).ifPresent(out::setBounds);
    Optional.ofNullable(change.depth()).ifPresent(out::setDepth);
    Optional.ofNullable(change.capacity()).ifPresent(out::setCapacity);
    Optional.ofNullable(change.firstAxis()).map(Values.AXES::write).ifPresent(out::setFirstAxis);
    Optional.ofNullable(change.history()).ifPresent(out::setHistory);
    return out.build();
  }

  private static Update readUpdate(WorldWire.Update in, Reply<WorldSpec> reply) {
    return new Update(
        new LayoutChange(
            in.hasBounds() ? Values.read(in.getBounds()) : null,
            in.hasDepth() ? in.getDepth() : null,
            in.hasCapacity() ? in.getCapacity() : null,
            in.hasFirstAxis() ? Values.AXES.read(in.getFirstAxis()) : null,
            in.hasHistory() ? in.getHistory() : null),
        reply);
  }

  private static WorldWire.Stamp write(WriteStamp stamp) {
    return WorldWire.Stamp.newBuilder()
        .setWriter(stamp.writer())
        .setSequence(stamp.sequence())
        .build();
  }

  private static WriteStamp read(WorldWire.Stamp in) {
    return new WriteStamp(in.getWriter(), in.getSequence());
  }
}
