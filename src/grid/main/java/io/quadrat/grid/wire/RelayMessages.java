package io.quadrat.grid.wire;

import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.RelayProtocol.KnownContacts;
import io.quadrat.grid.protocol.RelayProtocol.Outcome;
import io.quadrat.grid.protocol.RelayProtocol.Ran;
import io.quadrat.grid.protocol.RelayProtocol.RunSteps;
import io.quadrat.grid.protocol.RelayProtocol.Step;
import io.quadrat.wire.RelayWire;

/** Steps that are passed to another node. */
final class RelayMessages {
  private RelayMessages() {}

  static void addTo(MessageTypes types) {
    types.request(
        "relay.run-steps",
        RunSteps.class,
        RelayWire.RunSteps.parser(),
        run ->
            RelayWire.RunSteps.newBuilder()
                .setBatch(run.batch())
                .addAllSteps(Values.each(run.steps(), RelayMessages::write))
                .build(),
        (RelayWire.RunSteps in, Reply<Ran> reply) ->
            new RunSteps(
                in.getBatch(), Values.each(in.getStepsList(), RelayMessages::read), reply));
    types.reply(
        "relay.ran",
        Ran.class,
        RelayWire.Ran.parser(),
        ran ->
            RelayWire.Ran.newBuilder()
                .addAllOutcomes(Values.each(ran.outcomes(), RelayMessages::write))
                .build(),
        in -> new Ran(Values.each(in.getOutcomesList(), RelayMessages::read)));
  }

  private static RelayWire.RunSteps.Step write(Step step) {
    return RelayWire.RunSteps.Step.newBuilder()
        .setWorld(step.world())
        .setRequest(step.request())
        .setMayWrite(step.mayWrite())
        .setWriter(step.stamp().writer())
        .setSequence(step.stamp().sequence())
        .setContacts(write(step.contacts()))
        .build();
  }

  private static Step read(RelayWire.RunSteps.Step in) {
    return new Step(
        in.getWorld(),
        in.getRequest(),
        in.getMayWrite(),
        new WriteStamp(in.getWriter(), in.getSequence()),
        read(in.getContacts()));
  }

  private static RelayWire.Ran.Outcome write(Outcome outcome) {
    return RelayWire.Ran.Outcome.newBuilder()
        .setIndex(outcome.index())
        .setStatus(outcome.status())
        .setBody(outcome.body())
        .setContacts(write(outcome.contacts()))
        .setMisplaced(outcome.misplaced())
        .build();
  }

  private static Outcome read(RelayWire.Ran.Outcome in) {
    return new Outcome(
        in.getIndex(), in.getStatus(), in.getBody(), read(in.getContacts()), in.getMisplaced());
  }

  private static RelayWire.KnownContacts write(KnownContacts known) {
    return RelayWire.KnownContacts.newBuilder()
        .setMark(known.mark())
        .setPairs(Columns.of(known.pairs()))
        .setKeys(Values.write(known.keys()))
        .build();
  }

  private static KnownContacts read(RelayWire.KnownContacts in) {
    return new KnownContacts(in.getMark(), Columns.longs(in.getPairs()), Values.read(in.getKeys()));
  }
}
