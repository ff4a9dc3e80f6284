package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.query.Penetrations;
import io.quadrat.grid.call.Contacts;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.PassCall;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.contact.Contact;
import io.quadrat.index.contact.PairList;
import io.quadrat.server.convert.Axes;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.StepResponse;
import io.quadrat.work.Deadline;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Contacts and passes as messages. */
record PairReplies(Coordinator call, ContactOptions options) {
  CompletableFuture<StepResponse.Builder> beganAndEnded(Contacts.Change change) {
    return began(change.began(), change.keys())
        .thenApply(
            began ->
                StepResponse.newBuilder()
                    .setBegan(began)
                    .setEnded(ids(change.ended(), change.keys())));
  }

  /** With normals on request. */
  CompletableFuture<Pairs> began(PairList contacts, Keys keys) {
    Pairs.Builder pairs = ids(contacts, keys);
    if (!options.getNormals() || contacts.size() == 0) {
      return completedFuture(pairs.build());
    }
    Axes axes = new Axes(call.settings().yUp());
    return call.get(contacts.ids(), Selection.ALL)
        .thenApply(ColliderTable::of)
        .thenApply(
            found -> {
              for (int i = 0; i < contacts.size(); i++) {
                Deadline.checkpoint();
                int a = found.find(contacts.a(i));
                int b = found.find(contacts.b(i));
                Penetration way =
                    a < 0 || b < 0
                        ? new Penetration(Vec.ZERO, 0)
                        : Penetrations.of(found.rows().shape(a), found.rows().shape(b));
                Vec normal = axes.swap(way.normal());
                pairs
                    .addNormals(normal.x() + 0.0)
                    .addNormals(normal.y() + 0.0)
                    .addDepths(way.depth());
                if (call.settings().dimensions() == 3) {
                  pairs.addNormals(normal.z() + 0.0);
                }
              }
              return pairs.build();
            });
  }

  /** Leaves out the pairs that have begun or ended, as a put or another writer can bring about. */
  Pairs passed(PassCall.Passed passed, Contacts.Change change) {
    if (passed.shares().isEmpty()) {
      return Pairs.getDefaultInstance();
    }
    for (PairList touching : List.of(change.began(), change.ended())) {
      for (int i = 0; i < touching.size(); i++) {
        passed.shares().remove(new Contact(touching.a(i), touching.b(i)));
      }
    }
    PairList list = new PairList();
    List<Contact> sorted = passed.shares().keySet().stream().sorted().toList();
    sorted.forEach(pair -> list.add(pair.a(), pair.b()));
    Pairs.Builder pairs = ids(list, passed.keys());
    return (options.getShares()
            ? pairs.addAllShares(sorted.stream().map(passed.shares()::get).toList())
            : pairs)
        .build();
  }

  private static Pairs.Builder ids(PairList contacts, Keys keys) {
    Pairs.Builder pairs = Pairs.newBuilder();
    for (int i = 0; i < contacts.size(); i++) {
      Deadline.checkpoint();
      pairs.addA(contacts.a(i)).addB(contacts.b(i));
      if (keys.size() > 0) {
        pairs.addAKeys(keys.get(contacts.a(i))).addBKeys(keys.get(contacts.b(i)));
      }
    }
    return pairs;
  }
}
