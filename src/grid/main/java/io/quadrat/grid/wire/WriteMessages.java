package io.quadrat.grid.wire;

import io.quadrat.geometry.Shape;
import io.quadrat.grid.codec.JsonCodec;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Fixes;
import io.quadrat.grid.protocol.RegistryProtocol.CheckPatches;
import io.quadrat.grid.protocol.RegistryProtocol.CheckWrite;
import io.quadrat.grid.protocol.RegistryProtocol.Write;
import io.quadrat.grid.protocol.RegistryProtocol.Written;
import io.quadrat.grid.protocol.Report;
import io.quadrat.grid.protocol.Room;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Patch;
import io.quadrat.wire.RegistryWire;
import java.util.List;
import java.util.Optional;

/** The messages of a write to a registry. */
final class WriteMessages {
  private WriteMessages() {}

  static void addTo(MessageTypes types) {
    types.request(
        "registry.write",
        Write.class,
        RegistryWire.Write.parser(),
        write ->
            writeChanges(write.generation(), write.changes())
                .setWriter(write.stamp().writer())
                .setSequence(write.stamp().sequence())
                .build(),
        (RegistryWire.Write in, Reply<Written> reply) ->
            new Write(
                in.getGeneration(),
                readChanges(in),
                new WriteStamp(in.getWriter(), in.getSequence()),
                reply));
    types.variant(
        "registry.patch",
        Write.class,
        write -> !write.changes().patches().isEmpty() || !write.changes().fixes().isNone());
    types.request(
        "registry.check-patches",
        CheckPatches.class,
        RegistryWire.Write.parser(),
        check -> writeChanges(check.generation(), check.changes()).build(),
        (RegistryWire.Write in, Reply<Ack> reply) ->
            new CheckPatches(in.getGeneration(), readChanges(in), reply));
    types.reply(
        "registry.written",
        Written.class,
        RegistryWire.Written.parser(),
        WriteMessages::writeReport,
        in ->
            new Written(
                new Report(
                    Columns.longs(in.getUnknown()),
                    Columns.longs(in.getUnmatched()),
                    Columns.longs(in.getStale()),
                    in.getRemoved(),
                    in.getOutside(),
                    TimeMessages.read(in.getMovers())),
                in.getSettled()));
    types.request(
        "registry.check-keys",
        CheckWrite.class,
        RegistryWire.CheckKeys.parser(),
        WriteMessages::writeCheck,
        (RegistryWire.CheckKeys in, Reply<Ack> reply) ->
            new CheckWrite(
                in.getGeneration(),
                Columns.longs(in.getIds()),
                List.copyOf(in.getKeysList()),
                in.hasRoom() ? readRoom(in.getRoom()) : null,
                reply));
  }

  private static RegistryWire.CheckKeys writeCheck(CheckWrite check) {
    RegistryWire.CheckKeys.Builder out =
        RegistryWire.CheckKeys.newBuilder()
            .setGeneration(check.generation())
            .setIds(Columns.of(check.ids()))
            .addAllKeys(check.keys());
    Room room = check.room();
    if (room != null) {
      out.getRoomBuilder()
          .setPut(Columns.of(room.put()))
          .setBytes(room.bytes())
          .setRows(room.rows());
      Optional.ofNullable(room.time()).ifPresent(out.getRoomBuilder()::setTime);
    }
    return out.build();
  }

  private static Room readRoom(RegistryWire.CheckKeys.Room in) {
    return new Room(
        Columns.longs(in.getPut()),
        in.getBytes(),
        in.getRows(),
        in.hasTime() ? in.getTime() : null);
  }

  private static RegistryWire.Write.Builder writeChanges(long generation, Changes changes) {
    RegistryWire.Write.Builder out = RegistryWire.Write.newBuilder().setTraced(changes.traced());
    Optional.ofNullable(changes.time()).ifPresent(out::setTime);
    Fixes fixes = changes.fixes();
    Optional.ofNullable(fixes.create())
        .ifPresent(create -> out.setCreate(Values.write(Colliders.of(List.of(create)))));
    return out.setGeneration(generation)
        .setRemove(Columns.of(changes.remove()))
        .addAllRemoveWhere(Values.each(changes.removeWhere(), Values::write))
        .setPut(Values.write(changes.put()))
        .addAllPatches(Values.each(changes.patches(), WriteMessages::writePatch))
        .setMoved(Columns.ofIds(changes.moved(), changes.moved().length))
        .setCoordinates(Columns.of(changes.coordinates()))
        .setRotations(Columns.of(changes.rotations()))
        .setObserved(Columns.of(fixes.observed()))
        .addAllMovedKeys(fixes.keys());
  }

  private static Changes readChanges(RegistryWire.Write in) {
    return new Changes(
        Columns.longs(in.getRemove()),
        Values.each(in.getRemoveWhereList(), Values::read),
        Values.read(in.getPut()),
        Values.each(in.getPatchesList(), WriteMessages::readPatch),
        Columns.ids(in.getMoved()),
        Columns.doubles(in.getCoordinates()),
        Columns.doubles(in.getRotations()),
        new Fixes(
            Columns.doubles(in.getObserved()),
            in.hasCreate() ? Values.read(in.getCreate()).get(0) : null,
            List.copyOf(in.getMovedKeysList())),
        in.hasTime() ? in.getTime() : null,
        in.getTraced());
  }

  private static RegistryWire.Written writeReport(Written written) {
    Report report = written.report();
    RegistryWire.Written.Builder out =
        RegistryWire.Written.newBuilder()
            .setUnknown(Columns.of(report.unknown()))
            .setUnmatched(Columns.of(report.unmatched()))
            .setStale(Columns.of(report.stale()))
            .setRemoved(report.removed())
            .setOutside(report.outside())
            .setSettled(written.settled());
    return (report.movers().isEmpty() ? out : out.setMovers(TimeMessages.write(report.movers())))
        .build();
  }

  private static RegistryWire.Patch writePatch(Patch patch) {
    RegistryWire.Patch.Builder out =
        RegistryWire.Patch.newBuilder()
            .setId(patch.id())
            .setPlace(patch.place())
            .setSet(Columns.flat(flat -> JsonCodec.writeObject(flat, patch.set())))
            .setExpect(Columns.flat(flat -> JsonCodec.writeObject(flat, patch.expect())))
            .addAllUnset(patch.unset());
    Optional.ofNullable(patch.layers()).ifPresent(out::setLayers);
    Optional.ofNullable(patch.mask()).ifPresent(out::setMask);
    Optional.ofNullable(patch.shape()).map(Values::writeRegion).ifPresent(out::setShape);
    return out.build();
  }

  private static Patch readPatch(RegistryWire.Patch in) {
    return new Patch(
        in.getId(),
        in.getPlace(),
        JsonCodec.readObject(Columns.input(in.getSet())),
        List.copyOf(in.getUnsetList()),
        JsonCodec.readObject(Columns.input(in.getExpect())),
        in.hasLayers() ? in.getLayers() : null,
        in.hasMask() ? in.getMask() : null,
        in.hasShape() ? (Shape) Values.readRegion(in.getShape()) : null);
  }
}
