package io.quadrat.grid.protocol;

import com.google.protobuf.ByteString;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.index.collider.Keys;
import java.util.List;

/** Steps that a node passes to the node that has their small worlds. That keeps nothing of them. */
public interface RelayProtocol {
  /**
   * Runs steps, and replies with those that end first. With no steps, it asks for more of the same
   * batch.
   */
  record RunSteps(long batch, List<Step> steps, Reply<Ran> reply) implements Request {}

  /** Not in the order of their steps. */
  record Ran(List<Outcome> outcomes) {}

  /**
   * A step whose token covers its world.
   *
   * @param request as the client sent it
   * @param stamp of the client's connection
   */
  record Step(
      String world,
      ByteString request,
      boolean mayWrite,
      WriteStamp stamp,
      KnownContacts contacts) {}

  /**
   * How a step has ended.
   *
   * @param index of the step in its batch
   * @param status a gRPC code
   * @param body the reply, or the sentence of an error
   * @param misplaced whether the world is not, or no longer, a small one on that node
   */
  record Outcome(
      int index, int status, ByteString body, KnownContacts contacts, boolean misplaced) {
    public Outcome at(int place, boolean elsewhere) {
      return new Outcome(place, status, body, contacts, elsewhere);
    }
  }

  /**
   * What a loop has been told.
   *
   * @param mark of the cell that reported just these pairs, or 0
   */
  record KnownContacts(long mark, long[] pairs, Keys keys) {
    public static final KnownContacts NONE = new KnownContacts(0, new long[0], new Keys());
  }
}
