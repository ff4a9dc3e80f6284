package io.quadrat.grid.wire;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.RegistryProtocol.Adopt;
import io.quadrat.grid.protocol.RegistryProtocol.CloseCursor;
import io.quadrat.grid.protocol.RegistryProtocol.Copy;
import io.quadrat.grid.protocol.RegistryProtocol.CopyAll;
import io.quadrat.grid.protocol.RegistryProtocol.Count;
import io.quadrat.grid.protocol.RegistryProtocol.Counted;
import io.quadrat.grid.protocol.RegistryProtocol.Covered;
import io.quadrat.grid.protocol.RegistryProtocol.Drop;
import io.quadrat.grid.protocol.RegistryProtocol.Freeze;
import io.quadrat.grid.protocol.RegistryProtocol.Frozen;
import io.quadrat.grid.protocol.RegistryProtocol.Latecomers;
import io.quadrat.grid.protocol.RegistryProtocol.LoadSlice;
import io.quadrat.grid.protocol.RegistryProtocol.Looked;
import io.quadrat.grid.protocol.RegistryProtocol.Lookup;
import io.quadrat.grid.protocol.RegistryProtocol.PollCursor;
import io.quadrat.grid.protocol.RegistryProtocol.Recheck;
import io.quadrat.grid.protocol.RegistryProtocol.Select;
import io.quadrat.grid.protocol.RegistryProtocol.Selected;
import io.quadrat.grid.protocol.RegistryProtocol.SetCoverage;
import io.quadrat.grid.protocol.RegistryProtocol.Slice;
import io.quadrat.grid.protocol.RegistryProtocol.WatchDelta;
import io.quadrat.grid.protocol.RegistryProtocol.Weigh;
import io.quadrat.grid.protocol.RegistryProtocol.Weighed;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.time.Span;
import io.quadrat.index.tree.Territory;
import io.quadrat.wire.RegistryWire;
import io.quadrat.wire.ValueWire;

/** A registry's messages. */
final class RegistryMessages {
  private RegistryMessages() {}

  static void addTo(MessageTypes types) {
    WriteMessages.addTo(types);
    addReads(types);
    addRepairs(types);
    addCursors(types);
    addHandover(types);
  }

  private static void addReads(MessageTypes types) {
    types.request(
        "registry.lookup",
        Lookup.class,
        RegistryWire.Lookup.parser(),
        lookup ->
            RegistryWire.Lookup.newBuilder()
                .setGeneration(lookup.generation())
                .setIds(Columns.of(lookup.ids()))
                .setSelection(Values.write(lookup.selection()))
                .setMostBytes(lookup.bytes())
                .build(),
        (RegistryWire.Lookup in, Reply<Looked> reply) ->
            new Lookup(
                in.getGeneration(),
                Columns.longs(in.getIds()),
                Values.read(in.getSelection()),
                in.getMostBytes(),
                reply));
    types.reply(
        "registry.looked",
        Looked.class,
        RegistryWire.Looked.parser(),
        looked ->
            RegistryWire.Looked.newBuilder()
                .setColliders(Values.write(looked.colliders()))
                .setDone(looked.done())
                .build(),
        in -> new Looked(Values.read(in.getColliders()), in.getDone()));
    types.request(
        "registry.select",
        Select.class,
        RegistryWire.Select.parser(),
        select -> writeSelect(select.generation(), select.selection()),
        (RegistryWire.Select in, Reply<Selected> reply) ->
            new Select(in.getGeneration(), Values.read(in.getSelection()), reply));
    types.reply(
        "registry.selected",
        Selected.class,
        RegistryWire.Selected.parser(),
        selected -> RegistryWire.Selected.newBuilder().setIds(Columns.of(selected.ids())).build(),
        in -> new Selected(Columns.longs(in.getIds())));
    types.request(
        "registry.copy",
        Copy.class,
        RegistryWire.Select.parser(),
        copy -> writeSelect(copy.generation(), copy.selection()),
        (RegistryWire.Select in, Reply<Looked> reply) ->
            new Copy(in.getGeneration(), Values.read(in.getSelection()), reply));
    types.request(
        "registry.copy-all",
        CopyAll.class,
        RegistryWire.Count.parser(),
        copy -> RegistryWire.Count.newBuilder().setGeneration(copy.generation()).build(),
        (RegistryWire.Count in, Reply<Looked> reply) -> new CopyAll(in.getGeneration(), reply));
    types.request(
        "registry.count",
        Count.class,
        RegistryWire.Count.parser(),
        count -> RegistryWire.Count.newBuilder().setGeneration(count.generation()).build(),
        (RegistryWire.Count in, Reply<Counted> reply) -> new Count(in.getGeneration(), reply));
    types.reply(
        "registry.counted",
        Counted.class,
        RegistryWire.Counted.parser(),
        RegistryMessages::writeCount,
        in ->
            new Counted(
                in.getCount(),
                in.getVersion(),
                in.getOverweight(),
                in.hasSpan() ? TimeMessages.read(in.getSpan()) : Span.NONE,
                in.getKeyed(),
                in.getShared(),
                in.getWrites()));
  }

  private static void addRepairs(MessageTypes types) {
    types.request(
        "registry.load-slice",
        LoadSlice.class,
        RegistryWire.LoadSlice.parser(),
        load ->
            RegistryWire.LoadSlice.newBuilder().setEpoch(load.epoch()).setPath(load.path()).build(),
        (RegistryWire.LoadSlice in, Reply<Slice> reply) ->
            new LoadSlice(in.getEpoch(), in.getPath(), reply));
    types.reply(
        "registry.slice",
        Slice.class,
        RegistryWire.Slice.parser(),
        RegistryMessages::writeSlice,
        RegistryMessages::readSlice);
    types.request(
        "registry.recheck",
        Recheck.class,
        RegistryWire.Recheck.parser(),
        recheck ->
            RegistryWire.Recheck.newBuilder()
                .setGeneration(recheck.generation())
                .setCells(Columns.of(recheck.cells()))
                .setVersions(Columns.of(recheck.versions()))
                .build(),
        (RegistryWire.Recheck in, Reply<Latecomers> reply) ->
            new Recheck(
                in.getGeneration(),
                Columns.ints(in.getCells()),
                Columns.longs(in.getVersions()),
                reply));
    types.reply(
        "registry.latecomers",
        Latecomers.class,
        RegistryWire.Latecomers.parser(),
        late ->
            RegistryWire.Latecomers.newBuilder()
                .setColliders(Values.write(late.colliders()))
                .setSettled(late.settled())
                .build(),
        in -> new Latecomers(Values.read(in.getColliders()), in.getSettled()));
  }

  private static void addCursors(MessageTypes types) {
    types.request(
        "cursor.poll",
        PollCursor.class,
        RegistryWire.PollCursor.parser(),
        poll ->
            RegistryWire.PollCursor.newBuilder()
                .setCursor(poll.cursor())
                .setPosition(poll.position())
                .build(),
        (RegistryWire.PollCursor in, Reply<WatchDelta> reply) ->
            new PollCursor(in.getCursor(), in.getPosition(), reply));
    types.reply(
        "cursor.delta",
        WatchDelta.class,
        RegistryWire.WatchDelta.parser(),
        RegistryMessages::writeDelta,
        RegistryMessages::readDelta);
    types.request(
        "cursor.cover",
        SetCoverage.class,
        RegistryWire.SetCoverage.parser(),
        RegistryMessages::writeCoverage,
        RegistryMessages::readCoverage);
    types.request(
        "cursor.close",
        CloseCursor.class,
        RegistryWire.CloseCursor.parser(),
        close -> RegistryWire.CloseCursor.newBuilder().setCursor(close.cursor()).build(),
        (RegistryWire.CloseCursor in, Reply<Ack> reply) -> new CloseCursor(in.getCursor(), reply));
  }

  private static void addHandover(MessageTypes types) {
    types.request(
        "registry.adopt",
        Adopt.class,
        ValueWire.WorldSpec.parser(),
        adopt -> Values.write(adopt.spec()),
        (ValueWire.WorldSpec in, Reply<Ack> reply) -> new Adopt(Values.read(in), reply));
    types.request(
        "registry.weigh",
        Weigh.class,
        ValueWire.WorldSpec.parser(),
        weigh -> Values.write(weigh.spec()),
        (ValueWire.WorldSpec in, Reply<Weighed> reply) -> new Weigh(Values.read(in), reply));
    types.reply(
        "registry.weighed",
        Weighed.class,
        RegistryWire.Weighed.parser(),
        weighed -> RegistryWire.Weighed.newBuilder().setFits(weighed.fits()).build(),
        in -> new Weighed(in.getFits()));
    types.request(
        "registry.freeze",
        Freeze.class,
        RegistryWire.Freeze.parser(),
        freeze -> RegistryWire.Freeze.newBuilder().setEmptying(freeze.emptying()).build(),
        (RegistryWire.Freeze in, Reply<Frozen> reply) -> new Freeze(in.getEmptying(), reply));
    types.reply(
        "registry.frozen",
        Frozen.class,
        RegistryWire.Frozen.parser(),
        frozen -> RegistryWire.Frozen.newBuilder().setIncarnation(frozen.incarnation()).build(),
        in -> new Frozen(in.getIncarnation()));
    types.request("registry.drop", Drop.class, Drop::new);
  }

  private static RegistryWire.Counted writeCount(Counted counted) {
    RegistryWire.Counted.Builder out =
        RegistryWire.Counted.newBuilder()
            .setCount(counted.count())
            .setVersion(counted.version())
            .setOverweight(counted.overweight())
            .setShared(counted.shared())
            .setWrites(counted.writes())
            .setKeyed(counted.keyed());
    return (counted.span().isEmpty() ? out : out.setSpan(TimeMessages.write(counted.span())))
        .build();
  }

  private static RegistryWire.Select writeSelect(long generation, Selection selection) {
    return RegistryWire.Select.newBuilder()
        .setGeneration(generation)
        .setSelection(Values.write(selection))
        .build();
  }

  private static RegistryWire.Slice writeSlice(Slice slice) {
    Territory own = slice.territory();
    return RegistryWire.Slice.newBuilder()
        .setVersion(slice.version())
        .setRun(slice.run())
        .setColliders(Values.write(slice.colliders()))
        .setTerritory(Values.write(new Rect(own.minX(), own.minY(), own.maxX(), own.maxY())))
        .setSettings(Values.write(slice.settings()))
        .build();
  }

  private static Slice readSlice(RegistryWire.Slice in) {
    Rect own = Values.read(in.getTerritory());
    return new Slice(
        in.getVersion(),
        Values.read(in.getColliders()),
        new Territory(own.minX(), own.minY(), own.maxX(), own.maxY()),
        Values.read(in.getSettings()),
        in.getRun());
  }

  private static RegistryWire.WatchDelta writeDelta(WatchDelta delta) {
    RegistryWire.WatchDelta.Builder out = RegistryWire.WatchDelta.newBuilder();
    return (delta.movers().isEmpty() ? out : out.setMovers(TimeMessages.write(delta.movers())))
        .setPosition(delta.position())
        .setRevision(delta.revision())
        .setWhole(delta.whole())
        .setPut(Values.write(delta.put()))
        .setRemoved(Columns.of(delta.removed()))
        .setBounds(Values.write(delta.bounds()))
        .build();
  }

  private static WatchDelta readDelta(RegistryWire.WatchDelta in) {
    return new WatchDelta(
        in.getPosition(),
        in.getRevision(),
        in.getWhole(),
        Values.read(in.getPut()),
        Columns.longs(in.getRemoved()),
        Values.read(in.getBounds()),
        TimeMessages.read(in.getMovers()));
  }

  private static RegistryWire.SetCoverage writeCoverage(SetCoverage set) {
    RegistryWire.SetCoverage.Builder out =
        RegistryWire.SetCoverage.newBuilder()
            .setCursor(set.cursor())
            .setRevision(set.covered().revision())
            .setWays(set.covered().ways())
            .setFollowed(Columns.of(set.covered().followed()));
    Colliders tiles = set.covered().tiles();
    return (tiles == null ? out : out.setTiles(Values.write(tiles))).build();
  }

  private static SetCoverage readCoverage(RegistryWire.SetCoverage in, Reply<Ack> reply) {
    Colliders tiles = in.hasTiles() ? Values.read(in.getTiles()) : null;
    return new SetCoverage(
        in.getCursor(),
        new Covered(in.getRevision(), tiles, Columns.longs(in.getFollowed()), in.getWays()),
        reply);
  }
}
