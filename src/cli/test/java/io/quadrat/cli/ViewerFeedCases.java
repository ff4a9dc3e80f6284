package io.quadrat.cli;

import static io.quadrat.cli.Viewer.browser;
import static io.quadrat.cli.Viewer.node;
import static io.quadrat.cli.Viewer.show;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.CreateFeedRequest;
import io.quadrat.v1.DeleteFeedRequest;
import io.quadrat.v1.Feed;
import org.junit.jupiter.api.Test;

/** The Live list. */
interface ViewerFeedCases {
  @Test
  default void theLiveMapSaysWhoEntersAndLeavesAZone() {
    WorldClient world = node.client().create(Nodes.globe());
    world.put(
        Shapes.collider("depot", Shapes.circle(2, 48, 500)).build(),
        Shapes.collider("van", Shapes.point(2.01, 48)).build());
    show(world.name(), "1 point, 0 in a zone · 1 zone");
    browser.awaitText("#events", "Seen by this page");
    world.move("van", 2, 48);
    browser.awaitText("#events", "vanenterdepot");
    world.move("van", 2.01, 48);
    browser.awaitText("#events", "vanexitdepot");
  }

  @Test
  default void theLiveListShowsAChosenFeedAndResumesAfterABreak() {
    WorldClient world = node.client().create(Nodes.globe());
    String van = "<img src=x id=injected>";
    world.put(
        Shapes.collider("depot", Shapes.circle(2, 48, 500)).setLayers(2).build(),
        Shapes.collider(van, Shapes.point(2, 48)).build());
    createFeed(world, "idle", 4);
    createFeed(world, "visits", 1);
    show(world.name(), "1 point");
    browser.awaitText("#events small", "^0 events, waiting");
    browser.enter("#events select", "visits");
    browser.awaitText("#events small", "^1 event, waiting");
    world.move(van, 2.01, 48);
    String time = "\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d";
    String exit = time + van + "exitdepotmove";
    browser.awaitText("#events tbody", "^" + exit + "$");

    browser.leave();
    world.move(van, 2, 48);
    world.removeKeys(van);
    Viewer.comeBackTo(world.name(), "0 points");
    browser.awaitText(
        "#events tbody",
        "^" + time + van + "exitdepotremove" + time + van + "enterdepotmove" + exit + "$");
    browser.awaitText("#events small", "^4 events, the latest 3 shown");
    assertThat(browser.eval("document.querySelector('#injected') === null").asBoolean()).isTrue();
    browser.screenshot("feed");

    browser.leave();
    node.client()
        .call(
            Rpcs.DELETE_FEED,
            DeleteFeedRequest.newBuilder().setWorld(world.name()).setName("visits").build());
    createFeed(world, "visits", 1);
    Viewer.comeBackTo(world.name(), "0 points");
    browser.awaitText("#events tbody", "^Skipped to the end, as the cursor is of another feed");
  }

  @Test
  default void thePlaneListsAFeedToo() {
    WorldClient world = node.client().create(Nodes.square());
    world.put(Shapes.collider(0, Shapes.circle(50, 50, 10)).setLayers(2).build());
    createFeed(world, "visits", 1);
    show(world.name(), "1 shape");
    browser.awaitText("#events small", "waiting");
    world.put(Shapes.collider(7, Shapes.point(50, 50)).build());
    browser.awaitText("#events tbody", ":\\d\\d7enter0put$");
  }

  private static void createFeed(WorldClient world, String name, int visitorLayers) {
    Feed.Builder feed =
        Feed.newBuilder()
            .setWorld(world.name())
            .setName(name)
            .setZoneLayers(2)
            .setVisitorLayers(visitorLayers);
    node.client().call(Rpcs.CREATE_FEED, CreateFeedRequest.newBuilder().setFeed(feed).build());
  }
}
