package io.quadrat.grid.store;

import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One save, written in steps of bounded size so that a large one holds no other up. Each step
 * leaves pages that replay to a valid state: a whole save that needs several appends all its pages
 * first, and then deletes the earlier ones from the oldest on. One that has visits or events is
 * always one step.
 */
final class SaveProgress {
  private static final Logger LOG = LoggerFactory.getLogger(SaveProgress.class);

  final Save save;
  final long bytes;
  final CompletableFuture<Save.Outcome> outcome = new CompletableFuture<>();

  private final Iterator<byte[]> pages;
  private long firstPage = -1;
  private long nextPage;
  private boolean earlierPages;
  private boolean fenced;
  private boolean postponed;
  private @Nullable Refusal failure;

  SaveProgress(Save save) {
    this.save = save;
    bytes = save.bytes();
    // The last page then always shows how far the saves have got.
    pages =
        save.outdated()
            ? List.of(Pages.outdatedMark()).iterator()
            : Pages.encode(
                save.removed(),
                save.put(),
                save.posed(),
                save.journal(),
                save.whole() || save.journal().changesFeeds());
  }

  /**
   * Writes or deletes about so many bytes, and returns how many.
   *
   * @param restoring whether a row that is missing may have been lost, and may come back
   */
  long step(PageTable table, long most, boolean restoring) throws SQLException {
    Address.OfRegistry registry = save.registry();
    if (!hold(table, restoring)) {
      return 0;
    }
    FeedTable feeds = new FeedTable(table.sql());
    postponed = save.journal().changesFeeds() && !feeds.tryLock(registry.world());
    if (postponed) {
      return 0;
    }
    if (save.journal().atomic()) {
      return writeAll(table, feeds);
    }
    if (firstPage >= 0 && !pages.hasNext()) {
      earlierPages = table.deleteOldest(registry, firstPage, most);
      return most;
    }
    List<byte[]> some = new ArrayList<>();
    long written = 0;
    while (pages.hasNext() && written < most) {
      some.add(pages.next());
      written += some.get(some.size() - 1).length;
    }
    if (firstPage < 0) {
      begin(table, most);
    }
    for (byte[] page : some) {
      table.insert(registry, nextPage++, page);
    }
    return written + 256;
  }

  /** Whether its last step did nothing, as another node was adding events to the world's feeds. */
  boolean isPostponed() {
    return postponed;
  }

  /** Call once a step has been committed. Returns whether the save is over. */
  boolean finish() {
    if (failure != null) {
      outcome.completeExceptionally(failure);
      return true;
    }
    boolean over = fenced || (!pages.hasNext() && !earlierPages);
    if (over) {
      outcome.complete(new Save.Outcome(fenced, fenced ? 0 : nextPage - save.firstPage()));
    }
    return over;
  }

  /** After a failure the registry saves all that it has, which mends what the database has lost. */
  private boolean hold(PageTable table, boolean restoring) throws SQLException {
    boolean first = firstPage < 0;
    PageTable.Hold hold =
        table.hold(save.registry(), save.incarnation(), first ? save.firstPage() : nextPage);
    if (hold == PageTable.Hold.BEHIND && first && save.whole()) {
      table.setIncarnation(save.registry(), save.incarnation());
    } else if (hold == PageTable.Hold.BEHIND || (hold == PageTable.Hold.MISSING && restoring)) {
      LOG.warn(
          "The database has lost commits of {}, which are saved again from memory",
          save.registry().entityId());
      failure = Refusal.unavailable("the database has lost commits, which are being saved again");
    } else if (hold == PageTable.Hold.BUSY) {
      failure =
          Refusal.unavailable(
              "the database failed: another session has locked this part of the world");
    } else {
      fenced = hold != PageTable.Hold.HELD;
    }
    return failure == null && !fenced;
  }

  private long writeAll(PageTable table, FeedTable feeds) throws SQLException {
    Address.OfRegistry registry = save.registry();
    // Only the successor of a save in doubt is whole and has events that may be stored.
    long end = save.whole() ? table.end(registry) : 0;
    feeds.append(
        save.journal().batches().stream()
            .filter(batch -> batch.firstPage() >= end)
            .flatMap(batch -> batch.events().stream())
            .toList());
    feeds.end(save.journal().ended());
    if (save.whole()) {
      table.deleteAll(registry);
    }
    firstPage = save.firstPage();
    nextPage = firstPage;
    while (pages.hasNext()) {
      table.insert(registry, nextPage++, pages.next());
    }
    table.raiseFences(registry, save.fences());
    return bytes;
  }

  private void begin(PageTable table, long most) throws SQLException {
    Address.OfRegistry registry = save.registry();
    firstPage = save.firstPage();
    if (save.whole() && !pages.hasNext() && table.isSmall(registry, 4 * most)) {
      // Deleting first lets the new pages take the room of the old.
      table.deleteAll(registry);
    } else if (save.whole()) {
      // An attempt that failed may have left pages, which by now may be the only copy.
      firstPage = Math.max(firstPage, table.end(registry));
      earlierPages = true;
    }
    nextPage = firstPage;
    int format = save.format();
    if (format > 1) {
      Schema.raise(table.sql(), format);
    }
    table.raiseFences(registry, save.fences());
  }
}
