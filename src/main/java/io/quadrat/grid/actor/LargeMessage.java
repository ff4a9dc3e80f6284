package io.quadrat.grid.actor;

import akka.actor.typed.ActorRef;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;

/**
 * Stands for a message that is too large for one frame. Its body stays with the sender, and the
 * receiver fetches it in pages.
 *
 * @param type the type id of the body
 */
public record LargeMessage(
    String type, ActorRef<LargeMessageStore.FetchPage> store, long id, int size) {
  /** Well under Artery's frame of 256 KiB. */
  public static final int PAGE = 224 * 1024;

  /** A request whose body has yet to be fetched. */
  public record Pending(LargeMessage message, Reply<?> reply) implements Request {}

  /** Turns fetched bodies into messages, or throws a refusal that names the type. */
  public interface Decoder {
    Request request(String type, byte[] body, Reply<?> reply);

    Object reply(String type, byte[] body);
  }
}
