package io.quadrat.bench;

import com.google.common.collect.Lists;
import com.google.protobuf.InvalidProtocolBufferException;
import io.quadrat.client.Rpcs;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.QueryResponse;
import io.quadrat.v1.QueryResult;
import io.quadrat.work.Deadline;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Times two pieces of work in turns, so that both meet the same machine. */
final class Contest {
  private static final Duration WARM_UP = Duration.ofSeconds(8);
  private static final int ROUNDS = 21;
  private static final int CALLS = 4;

  private Contest() {}

  /** One side of a contest. Only its run is timed. */
  interface Work {
    default void prepare() {}

    void run();
  }

  /** A batch of queries in a few calls at once, encoded beforehand. */
  static final class Queries implements Work {
    private final RawCalls calls;
    private final List<byte[]> requests;
    private List<byte[]> replies = List.of();

    Queries(RawCalls calls, String world, List<Query> queries) {
      this.calls = calls;
      requests =
          Lists.partition(queries, queries.size() / CALLS).stream()
              .map(
                  part ->
                      RawCalls.encode(
                          QueryRequest.newBuilder().setWorld(world).addAllQueries(part)))
              .toList();
    }

    @Override
    public void run() {
      replies = calls.together(Rpcs.QUERY, requests);
    }

    /** Of the last run. */
    List<QueryResult> results() {
      List<QueryResult> all = new ArrayList<>();
      try {
        for (byte[] reply : replies) {
          all.addAll(QueryResponse.parseFrom(reply).getResultsList());
        }
      } catch (InvalidProtocolBufferException e) {
        throw new UncheckedIOException(e);
      }
      return all;
    }
  }

  static void run(Bench bench, String what, Work ours, String peer, Work theirs) {
    for (Deadline end = Deadline.after(WARM_UP); !end.hasPassed(); ) {
      time(ours);
      time(theirs);
    }
    Timings own = new Timings();
    Timings other = new Timings();
    for (int round = 0; round < ROUNDS; round++) {
      own.add(time(ours));
      other.add(time(theirs));
    }
    bench.report(what, own, peer, other);
  }

  static void check(boolean right, String what) {
    if (!right) {
      throw new IllegalStateException("wrong answer: " + what);
    }
  }

  private static double time(Work work) {
    work.prepare();
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e6;
  }
}
