package io.quadrat.grid.core;

import com.typesafe.config.Config;
import io.quadrat.index.tree.Layout;

/** The limits on what a user may send or ask for. A refusal names the setting. */
public record Limits(
    int requestBytes,
    int hits,
    int propertiesBytes,
    int propertiesDepth,
    int keyBytes,
    int colliderVertices,
    int regionVertices,
    int hullPoints,
    int compoundParts,
    int depth,
    double coordinate,
    int calls,
    long bytesInFlight,
    int watches,
    int contacts,
    int heapPercent,
    long keptBytes,
    long copyBytes,
    int feeds,
    int feedReaders,
    long feedBytes) {
  /** A request takes about this many times its size once it is parsed. */
  public static final int PARSED_SIZE = 8;

  public static Limits from(Config config) {
    Config limits = config.getConfig("quadrat.limits");
    long inFlight = limits.getBytes("bytes-in-flight");
    int request = Math.toIntExact(limits.getBytes("request-bytes"));
    return new Limits(
        request,
        limits.getInt("hits"),
        Math.toIntExact(limits.getBytes("properties-bytes")),
        limits.getInt("properties-depth"),
        limits.getInt("key-bytes"),
        limits.getInt("collider-vertices"),
        limits.getInt("region-vertices"),
        limits.getInt("hull-points"),
        limits.getInt("compound-parts"),
        Math.min(Layout.DEEPEST, limits.getInt("depth")),
        limits.getDouble("coordinate"),
        limits.getInt("calls"),
        inFlight > 0
            ? inFlight
            : Math.max((long) PARSED_SIZE * request, Runtime.getRuntime().maxMemory() / 4),
        limits.getInt("watches"),
        limits.getInt("contacts"),
        limits.getInt("heap-percent"),
        orShareOfHeap(limits.getBytes("kept-bytes")),
        orShareOfHeap(limits.getBytes("copy-bytes")),
        limits.getInt("feeds"),
        limits.getInt("feed-readers"),
        limits.getBytes("feed-bytes"));
  }

  private static long orShareOfHeap(long bytes) {
    return bytes > 0 ? bytes : Runtime.getRuntime().maxMemory() / 5;
  }

  /** The end of a sentence that says which limit was passed. */
  public static String past(String setting, Object value) {
    return "past the limit of " + value + " (limits." + setting + ")";
  }

  /** Throws if a reply with so many hits, in so many bytes, could never be sent. */
  public void requireReplyWithin(long count, long bytes) {
    if (count > hits || bytes > bytesInFlight) {
      throw count > hits ? tooManyHits() : tooManyBytes();
    }
  }

  public Refusal tooManyHits() {
    return Refusal.exhausted(
        "the hits in this reply are " + past("hits", hits) + "; use Scan to stream them");
  }

  public Refusal tooManyBytes() {
    return Refusal.exhausted(
        "the memory that calls on this node need is "
            + past("bytes-in-flight", bytesInFlight)
            + "; try again, ask for less at once, or read the replies that wait");
  }

  public Refusal tooManyContacts() {
    return Refusal.exhausted(
        "the contacts are " + past("contacts", contacts) + "; use a region, or masks");
  }

  public Refusal tooManyCalls() {
    return Refusal.exhausted("the calls in flight on this node are " + past("calls", calls));
  }

  public Refusal tooManyWatches() {
    return Refusal.exhausted("the watches on this node are " + past("watches", watches));
  }

  public Refusal tooManyStreams() {
    return Refusal.exhausted("the open streams on this node are " + past("watches", watches));
  }

  public static Refusal tooManyConnections() {
    return Refusal.exhausted(
        "this node is short of memory for connections and their open calls; close some, or add memory");
  }

  public Refusal tooMuchKept() {
    return Refusal.exhausted(
        "the memory that watches, contacts, feeds and history keep on a node is "
            + past("kept-bytes", keptBytes)
            + "; use fewer streams or smaller regions, or shorten the history with UpdateWorld");
  }

  public Refusal tooManyCopies() {
    return Refusal.exhausted(
        "the memory for shapes that reach several cells is "
            + past("copy-bytes", copyBytes)
            + " on each node; use a lower depth or shorter shapes");
  }

  public Refusal heapFull() {
    return Refusal.exhausted(
        "a node's heap would be "
            + past("heap-percent", heapPercent)
            + "; remove data, or add memory or nodes");
  }
}
