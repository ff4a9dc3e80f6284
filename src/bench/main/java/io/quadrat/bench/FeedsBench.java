package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.Words;
import io.quadrat.index.contact.Contact;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Event;
import io.quadrat.v1.EventKind;
import io.quadrat.v1.Feed;
import io.quadrat.v1.FeedState;
import io.quadrat.v1.ReadFeedRequest;
import java.io.IOException;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What a feed adds to a fleet's step, and how fast a reader catches up. */
final class FeedsBench {
  private static final int VEHICLES = 20_000;

  /** Up to about 300 m in a step, in degrees. */
  private static final double STRIDE = 0.003;

  /** Up to about 30 km, for many events. */
  private static final double LEAP = 0.3;

  private static final int BACKLOG = 1_000_000;

  private FeedsBench() {}

  static void run(Bench bench, String file) throws IOException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address())) {
      Counties counties = new Counties(bench, quadrat, file);
      step(bench, quadrat, counties, "relaxed", Durability.DURABILITY_RELAXED);
      step(bench, quadrat, counties, "sync", Durability.DURABILITY_SYNC);
      catchUp(bench, quadrat, counties);
    }
  }

  private static void step(
      Bench bench, Quadrat quadrat, Counties counties, String name, Durability durability) {
    WorldClient fed = withFeed(Counties.world(quadrat, name + "-feed", durability, counties.zones));
    WorldClient plain = Counties.world(quadrat, name, durability, counties.zones);
    try (Herd recorded = herd(quadrat, fed, STRIDE).observing();
        Herd touching = herd(quadrat, plain, STRIDE)) {
      Contest.run(
          bench,
          "A "
              + name
              + " step of 20,000 vehicles among "
              + Words.count(counties.zones.size(), "zone")
              + ", with a feed",
          recorded,
          "with contacts",
          touching);
      Contest.check(touching.contacts().equals(counties.holding(touching.xy)), "the contacts");
      Contest.check(replay(fed).equals(counties.holding(recorded.xy)), "the open visits");
    }
    fed.delete();
    plain.delete();
  }

  private static void catchUp(Bench bench, Quadrat quadrat, Counties counties) {
    WorldClient world =
        withFeed(Counties.world(quadrat, "backlog", Durability.DURABILITY_SYNC, counties.zones));
    try (Herd herd = herd(quadrat, world, LEAP).observing()) {
      while (world.feeds().get(0).getEventCount() < BACKLOG) {
        herd.prepare();
        herd.run();
      }
      FeedState feed = world.feeds().get(0);
      long start = System.nanoTime();
      Set<Contact> open = replay(world);
      long rate = Math.round(feed.getEventCount() * 1e9 / (double) (System.nanoTime() - start));
      Contest.check(open.equals(counties.holding(herd.xy)), "the open visits");
      long bytes = feed.getKeptBytes() / feed.getKeptCount();
      bench.report(
          "A reader catches up on " + Words.count(feed.getEventCount(), "event"),
          Words.count(rate, "event") + " a second, of " + bytes + " bytes on disk",
          Map.of("events_per_second", rate, "bytes_per_event", bytes));
    }
  }

  private static WorldClient withFeed(WorldClient world) {
    world.createFeed(Feed.newBuilder().setName("visits").setZoneLayers(2).setVisitorLayers(1));
    return world;
  }

  private static Herd herd(Quadrat quadrat, WorldClient world, double stride) {
    return new Herd(
        quadrat, world, Counties.vehicle(), Counties.places(VEHICLES), stride, xy -> xy);
  }

  /** The visits that all events leave open. */
  private static Set<Contact> replay(WorldClient world) {
    Set<Contact> open = new HashSet<>();
    try (var events = world.feed(ReadFeedRequest.newBuilder().setName("visits"))) {
      for (Event event : events) {
        Contact pair = new Contact(event.getVisitor(), event.getZone());
        Contest.check(
            event.getKind() == EventKind.EVENT_KIND_ENTER ? open.add(pair) : open.remove(pair),
            "enters and exits take turns");
      }
    }
    return open;
  }
}
