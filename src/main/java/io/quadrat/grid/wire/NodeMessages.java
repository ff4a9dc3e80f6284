package io.quadrat.grid.wire;

import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.NodeProtocol.GetLoad;
import io.quadrat.grid.protocol.NodeProtocol.Load;
import io.quadrat.grid.protocol.NodeProtocol.RequestVote;
import io.quadrat.grid.protocol.NodeProtocol.Vote;
import io.quadrat.wire.NodeWire;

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
        vote -> NodeWire.Vote.newBuilder().setMember(vote.member()).build(),
        in -> new Vote(in.getMember()));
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
                .build(),
        in ->
            new Load(
                in.getCells(),
                in.getRegistries(),
                in.getColliders(),
                in.getHeapBytes(),
                in.getCpuSeconds()));
  }
}
