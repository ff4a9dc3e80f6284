package io.quadrat.grid.wire;

import com.google.protobuf.ByteString;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.NodeProtocol.Consent;
import io.quadrat.grid.protocol.NodeProtocol.GetLoad;
import io.quadrat.grid.protocol.NodeProtocol.GetUsage;
import io.quadrat.grid.protocol.NodeProtocol.Load;
import io.quadrat.grid.protocol.NodeProtocol.RequestConsent;
import io.quadrat.grid.protocol.NodeProtocol.RequestVote;
import io.quadrat.grid.protocol.NodeProtocol.Usages;
import io.quadrat.grid.protocol.NodeProtocol.Vote;
import io.quadrat.wire.NodeWire;
import java.util.BitSet;

/** The messages of a node's own actor. */
final class NodeMessages {
  private NodeMessages() {}

  static void addTo(MessageTypes types) {
    types.request(
        "node.request-vote",
        RequestVote.class,
        NodeWire.RequestVote.parser(),
        ask -> NodeWire.RequestVote.newBuilder().setUid(ask.uid()).build(),
        (NodeWire.RequestVote in, Reply<Vote> reply) -> new RequestVote(in.getUid(), reply));
    types.reply(
        "node.vote",
        Vote.class,
        NodeWire.Vote.parser(),
        vote ->
            NodeWire.Vote.newBuilder()
                .setMember(vote.member())
                .setShards(ByteString.copyFrom(vote.shards().toByteArray()))
                .setUnsavedShards(ByteString.copyFrom(vote.unsaved().toByteArray()))
                .setLeaving(vote.leaving())
                .build(),
        in ->
            new Vote(
                in.getMember(),
                BitSet.valueOf(in.getShards().toByteArray()),
                BitSet.valueOf(in.getUnsavedShards().toByteArray()),
                in.getLeaving()));
    types.request(
        "node.request-consent",
        RequestConsent.class,
        NodeWire.RequestConsent.parser(),
        ask ->
            NodeWire.RequestConsent.newBuilder()
                .setSuspect(ask.suspect())
                .setAsker(ask.asker())
                .setInsist(ask.insist())
                .build(),
        (NodeWire.RequestConsent in, Reply<Consent> reply) ->
            new RequestConsent(in.getSuspect(), in.getAsker(), in.getInsist(), reply));
    types.reply(
        "node.consent",
        Consent.class,
        NodeWire.Consent.parser(),
        consent -> NodeWire.Consent.newBuilder().setGiven(consent.given()).build(),
        in -> new Consent(in.getGiven()));
    types.request("node.get-usage", GetUsage.class, GetUsage::new);
    types.reply(
        "node.usages",
        Usages.class,
        NodeWire.Usages.parser(),
        NodeMessages::writeUsages,
        NodeMessages::readUsages);
    types.request("node.get-load", GetLoad.class, GetLoad::new);
    types.reply(
        "node.load",
        Load.class,
        NodeWire.Load.parser(),
        load ->
            NodeWire.Load.newBuilder()
                .setCells(load.cells())
                .setRegistries(load.registries())
                .setColliders(load.colliders())
                .setHeapBytes(load.heapBytes())
                .setCpuSeconds(load.cpuSeconds())
                .setClientAddress(load.clientAddress())
                .setDatabaseDown(load.databaseDown())
                .build(),
        in ->
            new Load(
                in.getCells(),
                in.getRegistries(),
                in.getColliders(),
                in.getHeapBytes(),
                in.getCpuSeconds(),
                in.getClientAddress(),
                in.getDatabaseDown()));
  }

  private static NodeWire.Usages writeUsages(Usages usages) {
    NodeWire.Usages.Builder out = NodeWire.Usages.newBuilder();
    usages
        .worlds()
        .forEach(
            used ->
                out.addWorldsBuilder()
                    .setName(used.world())
                    .setMemoryBytes(used.memoryBytes())
                    .setCpuNanos(used.cpuNanos())
                    .setRefusals(used.refusals()));
    return out.build();
  }

  private static Usages readUsages(NodeWire.Usages in) {
    return new Usages(
        Values.each(
            in.getWorldsList(),
            used ->
                new WorldAccount.Used(
                    used.getName(),
                    used.getMemoryBytes(),
                    used.getCpuNanos(),
                    used.getRefusals())));
  }
}
