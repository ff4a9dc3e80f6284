package io.quadrat.grid.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.time.History;
import io.quadrat.index.time.Track;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/**
 * Takes histories through planned moves, a page at a time. Small ones share a transaction. A
 * history lives in memory, and is in the database only between one registry's stop and its
 * successor's start. Thread-safe.
 */
record Histories(Writer writer) {
  /** It does nothing once the registry has a successor. */
  CompletableFuture<Ack> leave(
      Address.OfRegistry registry, long incarnation, History.Contents history) {
    Iterator<Track.Contents> tracks = history.tracks().iterator();
    return inSteps(
        (sql, step) -> {
          if (!new PageTable(sql).lock(registry, incarnation)) {
            return false;
          }
          HistoryTable table = new HistoryTable(sql);
          boolean any = tracks.hasNext();
          table.delete(registry, 0);
          if (any) {
            table.write(registry, step + 1, tracks, false);
          }
          if (!tracks.hasNext()) {
            table.write(registry, new HistoryTable.Head(history.times(), any ? step + 1 : 0));
          }
          return tracks.hasNext();
        },
        writer::runTogether);
  }

  /**
   * Must be committed before the successor takes a write, or a crash could bring an old history
   * back.
   */
  CompletableFuture<Ack> takeOver(Address.OfRegistry registry) {
    return writer
        .runTogether(sql -> new HistoryTable(sql).delete(registry, 0))
        .whenComplete((done, failure) -> writer.discard(List.of(HistoryTable.beside(registry))));
  }

  /** Deals each frozen registry's tracks out to those that take its ids. */
  CompletableFuture<Ack> copy(WorldSpec from, WorldSpec to) {
    CompletableFuture<Ack> done = completedFuture(Ack.DONE);
    for (int source = 0; from.settings().history() > 0 && source < from.registries(); source++) {
      Address.OfRegistry registry = from.registry(source);
      done =
          done.thenCompose(
              earlier ->
                  inSteps(
                      (sql, step) ->
                          copy(
                              new HistoryTable(sql),
                              registry,
                              step + 1,
                              to,
                              to.registries() / from.registries()),
                      writer::run));
    }
    return done;
  }

  private static boolean copy(
      HistoryTable table, Address.OfRegistry source, long page, WorldSpec to, int heirs)
      throws SQLException {
    HistoryTable.Head head = table.head(source);
    List<Track.Contents> tracks = new ArrayList<>();
    if (head == null || (page <= head.pages() && !table.read(source, page, tracks::add))) {
      return false;
    }
    for (int heir :
        IntStream.range(heirs * source.index(), heirs * (source.index() + 1)).toArray()) {
      if (page > head.pages()) {
        table.write(to.registry(heir), head);
      } else {
        table.write(
            to.registry(heir),
            page,
            tracks.stream()
                .filter(track -> Ids.range(track.base().id(), to.registries()) == heir)
                .iterator(),
            true);
      }
    }
    return page <= head.pages();
  }

  private interface Step {
    /** Returns whether there is more to do. */
    boolean run(Sql sql, long number) throws SQLException;
  }

  private interface Transactions {
    CompletableFuture<Boolean> run(Database.Work<Boolean> work);
  }

  private static CompletableFuture<Ack> inSteps(Step step, Transactions transactions) {
    return inSteps(step, transactions, 0);
  }

  private static CompletableFuture<Ack> inSteps(Step step, Transactions transactions, long number) {
    return transactions
        .run(sql -> step.run(sql, number))
        .thenCompose(
            more -> more ? inSteps(step, transactions, number + 1) : completedFuture(Ack.DONE));
  }
}
