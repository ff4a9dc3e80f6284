package io.quadrat.grid.store;

import io.quadrat.grid.core.Address;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One save, written in steps of bounded size so that a large one holds no other up. Each step
 * leaves pages that replay to a valid state: a whole save that needs several appends all its pages
 * first, and then deletes the earlier ones from the oldest on.
 */
final class SaveProgress {
  final Save save;
  final long bytes;
  final CompletableFuture<Save.Outcome> outcome = new CompletableFuture<>();

  private final Iterator<byte[]> pages;
  private long firstPage = -1;
  private long nextPage;
  private boolean earlierPages;
  private boolean fenced;

  SaveProgress(Save save) {
    this.save = save;
    bytes = save.bytes();
    pages = Pages.encode(save.removed(), save.put());
  }

  /** Writes or deletes about so many bytes, and returns how many. */
  long step(PageTable table, long most) throws SQLException {
    Address.OfRegistry registry = save.registry();
    if (!table.lock(registry, save.incarnation())) {
      fenced = true;
      return 0;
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

  /** Call once a step has been committed. Returns whether the save is over. */
  boolean finish() {
    boolean over = fenced || (!pages.hasNext() && !earlierPages);
    if (over) {
      outcome.complete(new Save.Outcome(fenced, fenced ? 0 : nextPage - save.firstPage()));
    }
    return over;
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
    table.raiseFences(registry, save.fences());
  }
}
