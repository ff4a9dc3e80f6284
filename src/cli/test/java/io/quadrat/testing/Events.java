package io.quadrat.testing;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Event;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.ReadFeedResponse;
import java.util.List;
import java.util.stream.Stream;

/** Reads feeds as a stock client would. */
public final class Events {
  private Events() {}

  public static List<Event> read(Quadrat quadrat, ReadFeedRequest.Builder request) {
    try (Stream<ReadFeedResponse> pages = quadrat.stream(Rpcs.READ_FEED, request.build())) {
      return pages.flatMap(page -> page.getEventsList().stream()).toList();
    }
  }

  public static ReadFeedRequest.Builder of(WorldClient world, String feed) {
    return ReadFeedRequest.newBuilder().setWorld(world.name()).setName(feed);
  }

  /** Such as "van ENTER depot MOVE". */
  public static String line(Event event) {
    return String.join(
        " ",
        event.getVisitorKey(),
        event.getKind().name().substring(11),
        event.getZoneKey(),
        event.getCause().name().substring(12));
  }
}
