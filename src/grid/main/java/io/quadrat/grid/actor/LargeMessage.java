package io.quadrat.grid.actor;

import akka.actor.typed.ActorRef;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import java.util.List;

/**
 * Stands for a message that is too large for one frame. Its body stays with the sender, and the
 * receiver fetches it in pages.
 *
 * @param type the type id of the body
 * @param figures the ids of the large figures that it names; such a message goes this way at any
 *     size
 */
public record LargeMessage(
    String type, ActorRef<LargeMessageStore.Fetch> store, long id, int size, long[] figures) {
  /** Well under Artery's frame of 256 KiB. */
  public static final int PAGE = 224 * 1024;

  /** A request whose body has yet to be fetched. */
  public record Pending(LargeMessage message, Reply<?> reply) implements Request {}

  /** Turns fetched bodies into messages, or throws a refusal that names the type. */
  public interface Decoder extends Post.Codec {
    Request request(String type, byte[] body, List<Figure> figures, Reply<?> reply);

    Object reply(String type, byte[] body, List<Figure> figures);

    SharedFigures figures();
  }
}
