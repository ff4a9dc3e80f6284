package io.quadrat.grid.wire;

import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Apply;
import io.quadrat.grid.protocol.CellProtocol.Condition;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.CellProtocol.Describe;
import io.quadrat.grid.protocol.CellProtocol.Description;
import io.quadrat.grid.protocol.CellProtocol.FindContacts;
import io.quadrat.grid.protocol.CellProtocol.Found;
import io.quadrat.grid.protocol.CellProtocol.FoundContacts;
import io.quadrat.grid.protocol.CellProtocol.Retire;
import io.quadrat.grid.protocol.CellProtocol.Search;
import io.quadrat.grid.protocol.CellProtocol.Survey;
import io.quadrat.index.contact.ContactTracker;
import io.quadrat.wire.CellWire;
import java.util.BitSet;
import java.util.Optional;

/** A cell's messages, but for its jobs. */
final class CellMessages {
  private CellMessages() {}

  static void addTo(MessageTypes types) {
    types.request(
        "cell.apply",
        Apply.class,
        CellWire.Apply.parser(),
        CellMessages::writeApply,
        CellMessages::readApply);
    types.variant("cell.apply-moves", Apply.class, apply -> apply.delta().brief());
    types.reply(
        "cell.applied",
        Applied.class,
        CellWire.Applied.parser(),
        applied ->
            CellWire.Applied.newBuilder()
                .setSuperseded(applied.superseded())
                .setHeapFull(applied.heapFull())
                .build(),
        in -> new Applied(in.getSuperseded(), in.getHeapFull()));
    types.request(
        "cell.search",
        Search.class,
        CellWire.Search.parser(),
        search -> SearchColumns.write(search.queries()),
        (CellWire.Search in, Reply<Found> reply) -> new Search(SearchColumns.read(in), reply));
    types.reply(
        "cell.found",
        Found.class,
        CellWire.Found.parser(),
        SearchColumns::writeFound,
        SearchColumns::readFound);
    types.request(
        "cell.find-contacts",
        FindContacts.class,
        CellWire.FindContacts.parser(),
        CellMessages::writeFind,
        CellMessages::readFind);
    types.reply(
        "cell.found-contacts",
        FoundContacts.class,
        CellWire.FoundContacts.parser(),
        CellMessages::writeContacts,
        CellMessages::readContacts);
    types.request("cell.describe", Describe.class, Describe::new);
    types.reply(
        "cell.description",
        Description.class,
        CellWire.Description.parser(),
        cell ->
            CellWire.Description.newBuilder()
                .setColliders(cell.colliders())
                .setNode(cell.node())
                .build(),
        in -> new Description(in.getColliders(), in.getNode()));
    types.request(
        "cell.survey",
        Survey.class,
        CellWire.Survey.parser(),
        survey -> CellWire.Survey.newBuilder().setCapacity(survey.capacity()).build(),
        (CellWire.Survey in, Reply<Condition> reply) -> new Survey(in.getCapacity(), reply));
    types.reply(
        "cell.condition",
        Condition.class,
        CellWire.Condition.parser(),
        cell ->
            CellWire.Condition.newBuilder()
                .setColliders(cell.colliders())
                .setBusy(cell.busy())
                .setParts(Columns.of(cell.parts()))
                .build(),
        in -> new Condition(in.getColliders(), in.getBusy(), Columns.ints(in.getParts())));
    types.request("cell.retire", Retire.class, Retire::new);
  }

  private static CellWire.Apply writeApply(Apply apply) {
    Delta delta = apply.delta();
    return CellWire.Apply.newBuilder()
        .setRegistry(delta.registry())
        .setPrevious(delta.previous())
        .setVersion(delta.version())
        .setCrossing(delta.crossing())
        .setRun(delta.run())
        .setMoved(Columns.of(delta.brief() ? delta.moved().toByteArray() : new byte[0]))
        .setPut(Values.write(delta.put()))
        .setRemoved(Columns.of(delta.removed()))
        .build();
  }

  private static Apply readApply(CellWire.Apply in, Reply<Applied> reply) {
    return new Apply(
        new Delta(
            in.getRegistry(),
            in.getPrevious(),
            in.getVersion(),
            in.getCrossing(),
            Values.read(in.getPut()),
            Columns.longs(in.getRemoved()),
            in.getRun(),
            BitSet.valueOf(in.getMoved().asReadOnlyByteBuffer()),
            !in.getMoved().isEmpty()),
        reply);
  }

  private static CellWire.FindContacts writeFind(FindContacts find) {
    CellWire.FindContacts.Builder out =
        CellWire.FindContacts.newBuilder().setSince(find.since()).setKeys(find.keys());
    Optional.ofNullable(find.region()).map(Values::writeRegion).ifPresent(out::setRegion);
    return out.build();
  }

  private static FindContacts readFind(CellWire.FindContacts in, Reply<FoundContacts> reply) {
    return new FindContacts(
        in.hasRegion() ? (Shape) Values.readRegion(in.getRegion()) : null,
        in.getSince(),
        in.getKeys(),
        reply);
  }

  private static CellWire.FoundContacts writeContacts(FoundContacts found) {
    return CellWire.FoundContacts.newBuilder()
        .setMark(found.changes().mark())
        .setWhole(found.changes().whole())
        .setKeys(Values.write(found.keys()))
        .setToggled(Columns.of(found.changes().toggled()))
        .setReading(SearchColumns.writeReading(found.reading()))
        .build();
  }

  private static FoundContacts readContacts(CellWire.FoundContacts in) {
    return new FoundContacts(
        new ContactTracker.Changes(in.getMark(), in.getWhole(), Columns.longs(in.getToggled())),
        Values.read(in.getKeys()),
        SearchColumns.readReading(in.getReading()));
  }
}
