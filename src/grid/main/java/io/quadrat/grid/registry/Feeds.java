package io.quadrat.grid.registry;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol.FetchZones;
import io.quadrat.grid.protocol.RegistryProtocol.ReviewDue;
import io.quadrat.grid.protocol.RegistryProtocol.ZoneDelta;
import io.quadrat.grid.protocol.RegistryProtocol.ZonesChanged;
import io.quadrat.grid.protocol.RegistryProtocol.ZonesFetched;
import io.quadrat.grid.store.Claim;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.visit.FeedSpec;
import io.quadrat.index.visit.Review;
import io.quadrat.index.visit.Trails;
import io.quadrat.index.visit.Visitor;
import io.quadrat.index.visit.Zones;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A registry's part of its world's feeds. It records the events of its own visitors, against a copy
 * of all zones.
 *
 * <p>What a visitor does is planned before its batch is applied. What a zone does cannot be
 * refused, as another registry has taken it. So the visitors catch up with it in short turns, while
 * the zone's round waits.
 */
final class Feeds {
  private static final Logger LOG = LoggerFactory.getLogger(Feeds.class);
  private static final Duration REVIEW_TURN = Duration.ofMillis(20);

  final Visits visits;

  private final ColliderTable table;
  private final Trails trails;
  private final Zones zones;
  private final Review review;
  private final ZoneExchange exchange;
  private final UnsavedTrails unsaved;
  private final Saver saver;
  private final Effects effects;
  private final Limits limits;
  private final WorldSpec world;
  private final Charge memory;
  private List<FeedSpec> specs = List.of();
  private boolean reviewDue;

  /** Whether other registries are answered only after a save. */
  private boolean durable;

  Feeds(
      int index,
      Claim claim,
      PlaceIndex places,
      UnsavedTrails unsaved,
      Saver saver,
      Limits limits,
      Effects effects) {
    this.unsaved = unsaved;
    this.saver = saver;
    this.effects = effects;
    this.limits = limits;
    table = claim.table();
    trails = claim.trails();
    world = claim.spec();
    durable = !world.settings().relaxed();
    zones = new Zones(world.settings().geographic());
    review = new Review(table, zones, places::index);
    exchange = new ZoneExchange(index, claim, zones, review, effects);
    visits = new Visits(claim, zones, unsaved);
    memory = effects.account().charge(Resource.KEPT).establish();
    if (!adopt(world.feeds())) {
      visits.keepOnlyOfFeeds();
    }
  }

  boolean exist() {
    return !specs.isEmpty();
  }

  /** Returns whether they differ. A round must then come before the next write. */
  boolean adopt(List<FeedSpec> next) {
    if (next.equals(specs)) {
      return false;
    }
    boolean anyNew = !specs.containsAll(next);
    specs = next;
    unsaved.setHasFeeds(exist());
    boolean otherZones = zones.adopt(next);
    unsaved.ended().forEach(zones::drop);
    visits.keepOnlyOfFeeds();
    if (anyNew || otherZones) {
      review.addEveryone();
    }
    if (otherZones) {
      exchange.restart();
    }
    return true;
  }

  VisitPlan plan(long now, Charge room) {
    return new VisitPlan(table, trails, zones, !review.isDone(), now, room);
  }

  /** A row has been put, patched or moved. */
  void changed(int row) {
    if (exist()) {
      exchange.changed(table.rows().id(row), table.rows().attributes(row));
    }
  }

  void removing(int row) {
    changed(row);
    visits.removing(table.rows().id(row));
  }

  /** A round's changes are complete. */
  void endRound(long now) {
    if (exist()) {
      visits.dwell(now);
      exchange.tell();
    }
    catchUp(now);
  }

  /** Whether the last round's events have been recorded, by all registries. */
  boolean isSettled() {
    return exchange.isAnswered() && exchange.isWhole() && review.isDone();
  }

  /** Completes once readers can find all events so far. */
  CompletableFuture<Ack> flush() {
    return unsaved.isCommitted() ? completedFuture(Ack.DONE) : saver.flush();
  }

  /**
   * A zone that a crash could undo would leave events behind that its write, sent again, repeats.
   */
  void answer(FetchZones fetch) {
    ZoneDelta delta = exchange.answer(fetch);
    fetch
        .reply()
        .follow((durable ? saver.flush() : completedFuture(Ack.DONE)).thenApply(saved -> delta));
  }

  void heard(ZonesChanged news, long now) {
    exchange.heard(news);
    catchUp(now);
  }

  void fetched(ZonesFetched fetched, long now) {
    exchange.fetched(fetched);
    catchUp(now);
  }

  void told() {
    exchange.told();
  }

  void goOn(long now) {
    reviewDue = false;
    catchUp(now);
  }

  /**
   * The stored visits are about to be copied or dropped, as soon as every registry has ended its
   * round.
   */
  void freeze(boolean emptying, long now) {
    durable = true;
    if (emptying) {
      visits.endAll(now);
      specs.forEach(feed -> zones.drop(feed.id()));
    }
  }

  /** Charges the visits, the unsaved events and the copy of the zones. */
  void count() {
    memory.force(trails.visitBytes() + unsaved.bytes() + zones.bytes(1 - 1.0 / effects.nodes()));
  }

  void close() {
    exchange.close();
    memory.close();
  }

  private void catchUp(long now) {
    if (!exchange.isWhole()) {
      return;
    }
    if (!review.isDone() && !reviewDue) {
      reviewSome(now);
    }
    if (review.isDone()) {
      exchange
          .takeCopied()
          .forEach(reply -> reply.follow(durable ? flush() : completedFuture(Ack.DONE)));
    } else if (!reviewDue) {
      reviewDue = true;
      effects.tellSelf(new ReviewDue());
      saver.flushNow();
    }
  }

  private void reviewSome(long now) {
    Deadline turn = Deadline.after(REVIEW_TURN);
    try {
      effects
          .account()
          .work
          .inTurn(
              Deadline.never(),
              WorldWork.LONGEST_TURN,
              () -> {
                do {
                  review.step(id -> visits.change(id, now, Visitor::review));
                } while (!review.isDone() && !turn.hasPassed());
                return Ack.DONE;
              });
    } catch (WorldWork.Overrun tooLong) {
      zones
          .comparing()
          .ifPresent(
              feed ->
                  end(
                      feed,
                      "one of its visitors took over a second to compare with the zones; use simpler shapes"));
    } catch (Refusal stopping) {
      // The successor reviews everyone.
      return;
    }
    saver.flushSoon();
    count();
    if (isTooLarge()) {
      visits
          .feedWithMost()
          .ifPresent(
              feed ->
                  end(
                      feed,
                      "its open visits took more memory than a node has for them (limits.kept-bytes); use fewer zones that overlap, or same_property"));
    }
  }

  /** A node that is short for other reasons ends no feed. */
  private boolean isTooLarge() {
    long bytes = trails.visitBytes() + unsaved.bytes();
    long share = limits.keptBytes() / Math.max(1, world.registries() / effects.nodes());
    return bytes > 2 * share || (bytes > share / 2 && !effects.account().hasRoomToLoad());
  }

  /** The last resort. Its readers get what it has recorded, and then this reason. */
  private void end(FeedSpec feed, String reason) {
    LOG.warn("The feed {} of {} has ended, as {}", feed.name(), world.settings().name(), reason);
    unsaved.end(feed.id(), reason);
    zones.drop(feed.id());
    visits.keepOnlyOfFeeds();
    count();
  }
}
