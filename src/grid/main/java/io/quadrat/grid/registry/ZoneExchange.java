package io.quadrat.grid.registry;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.RegistryProtocol.FetchZones;
import io.quadrat.grid.protocol.RegistryProtocol.ZoneDelta;
import io.quadrat.grid.protocol.RegistryProtocol.ZonesChanged;
import io.quadrat.grid.protocol.RegistryProtocol.ZonesFetched;
import io.quadrat.grid.protocol.RegistryProtocol.ZonesTold;
import io.quadrat.grid.store.Claim;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.visit.Review;
import io.quadrat.index.visit.Zones;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/**
 * Keeps a registry's copy of all zones up to date, and the others' copies of its own. A registry
 * whose zones have changed tells the others, who then fetch the difference. It starts no other
 * round until they all have answered.
 */
final class ZoneExchange {
  private final int index;
  private final ColliderTable table;
  private final Zones zones;
  private final Review review;
  private final Effects effects;
  private final List<Source> sources;

  /** Those who have told of a change that is in the copy by now. */
  private final List<Reply<Ack>> copied = new ArrayList<>(0);

  /** Its own zones that have changed since the version that all have. */
  private LongSet changed = new LongOpenHashSet(0);

  private long run;
  private long version;
  private long versionOfAll;
  private boolean untold;
  private int unanswered;

  /** What it has of another registry's zones. */
  private static final class Source {
    final int registry;
    final List<Reply<Ack>> beforeFetch = new ArrayList<>(0);
    final List<Reply<Ack>> duringFetch = new ArrayList<>(0);
    long run;
    long version;
    boolean known;
    boolean fetching;

    Source(int registry) {
      this.registry = registry;
    }
  }

  ZoneExchange(int index, Claim claim, Zones zones, Review review, Effects effects) {
    this.index = index;
    this.zones = zones;
    this.review = review;
    this.effects = effects;
    table = claim.table();
    sources =
        IntStream.range(0, claim.spec().registries())
            .filter(other -> other != index)
            .mapToObj(Source::new)
            .toList();
  }

  /** The copy is empty, as the zones are on other layers now. */
  void restart() {
    run = ThreadLocalRandom.current().nextLong() | 1;
    untold = zones.layers() != 0;
    zones.change(all(zones.layers()).put(), new long[0], review::add);
    for (Source source : sources) {
      source.known = false;
      source.run = 0;
      fetch(source);
    }
  }

  /** Whether the copy has the zones of every registry. */
  boolean isWhole() {
    return zones.layers() == 0 || sources.stream().allMatch(source -> source.known);
  }

  /** Whether all others have recorded the events of its own zones. */
  boolean isAnswered() {
    return unanswered == 0;
  }

  /** A collider has changed, or is going. */
  void changed(long id, Attributes attributes) {
    if ((attributes.layers() & zones.layers()) != 0 || zones.has(id)) {
      changed.add(id);
      version++;
      untold = true;
    }
  }

  /** Passes on what a round has done to its own zones. */
  void tell() {
    if (untold) {
      untold = false;
      ZoneDelta own = difference();
      zones.change(own.put(), own.removed(), review::add);
      unanswered = sources.size();
      sources.forEach(
          other ->
              effects.<Ack>ask(
                  other.registry,
                  reply -> new ZonesChanged(index, reply),
                  done -> new ZonesTold()));
      forgetIfAnswered();
    }
  }

  void told() {
    unanswered--;
    forgetIfAnswered();
  }

  /** The caller's layers differ from its own while the world gets or loses a feed. */
  ZoneDelta answer(FetchZones fetch) {
    boolean follows =
        fetch.layers() == zones.layers() && fetch.run() == run && fetch.version() >= versionOfAll;
    return follows ? difference() : all(fetch.layers());
  }

  void heard(ZonesChanged news) {
    Source source = sourceOf(news.registry());
    source.duringFetch.add(news.reply());
    fetch(source);
  }

  void fetched(ZonesFetched fetched) {
    Source source = sourceOf(fetched.registry());
    source.fetching = false;
    boolean wanted =
        fetched.layers() == zones.layers() && (fetched.delta().whole() || source.known);
    if (wanted) {
      apply(source, fetched.delta());
      move(source.beforeFetch, copied);
    }
    if (!wanted || !source.duringFetch.isEmpty()) {
      fetch(source);
    }
  }

  /** Hands on those who wait only for the visitors to catch up. */
  List<Reply<Ack>> takeCopied() {
    List<Reply<Ack>> waiting = List.copyOf(copied);
    copied.clear();
    return waiting;
  }

  void close() {
    for (Source source : sources) {
      move(source.beforeFetch, copied);
      move(source.duringFetch, copied);
    }
    takeCopied().forEach(reply -> reply.refuse(Refusal.again()));
  }

  /** What a fetch that is under way brings may be older than the news. */
  private void fetch(Source source) {
    if (source.fetching) {
      return;
    }
    move(source.duringFetch, source.beforeFetch);
    int layers = zones.layers();
    if (layers == 0) {
      move(source.beforeFetch, copied);
      return;
    }
    source.fetching = true;
    long knownRun = source.run;
    long knownVersion = source.version;
    effects.<ZoneDelta>ask(
        source.registry,
        reply -> new FetchZones(layers, knownRun, knownVersion, reply),
        delta -> new ZonesFetched(source.registry, layers, delta));
  }

  private void apply(Source source, ZoneDelta delta) {
    long[] removed = delta.removed();
    if (delta.whole() && source.known) {
      LongSet staying = new LongOpenHashSet(delta.put().ids());
      removed =
          Arrays.stream(zones.ids())
              .filter(
                  id ->
                      Ids.range(id, sources.size() + 1) == source.registry && !staying.contains(id))
              .toArray();
    }
    zones.change(delta.put(), removed, review::add);
    source.run = delta.run();
    source.version = delta.version();
    source.known = true;
  }

  private ZoneDelta all(int layers) {
    Colliders rows = table.rows();
    Colliders put =
        rows.pick(
            table.allRows().filter(row -> (rows.attributes(row).layers() & layers) != 0).toArray());
    return new ZoneDelta(layers == zones.layers() ? run : 0, version, true, put, new long[0]);
  }

  private ZoneDelta difference() {
    Colliders put = new Colliders(changed.size());
    LongArrayList removed = new LongArrayList();
    for (long id : changed.toLongArray()) {
      int row = table.find(id);
      if (row >= 0 && (table.rows().attributes(row).layers() & zones.layers()) != 0) {
        put.add(table.rows(), row);
      } else {
        removed.add(id);
      }
    }
    return new ZoneDelta(run, version, false, put, removed.toLongArray());
  }

  private void forgetIfAnswered() {
    if (unanswered == 0) {
      changed = new LongOpenHashSet(0);
      versionOfAll = version;
    }
  }

  private Source sourceOf(int registry) {
    return sources.get(registry < index ? registry : registry - 1);
  }

  private static void move(List<Reply<Ack>> from, List<Reply<Ack>> to) {
    to.addAll(from);
    from.clear();
  }
}
