package io.quadrat.server.http;

import akka.NotUsed;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.Source;
import com.google.protobuf.Message;
import io.quadrat.server.convert.Encoded;
import java.time.Duration;

/** Runs a two-way stream for a caller who can send only one request, as a browser can. */
final class OneWay {
  private static final Duration HEARTBEAT = Duration.ofSeconds(5);

  private OneWay() {}

  static Source<Encoded, NotUsed> replies(Rpc rpc, Message request, Admission admission) {
    Source<Encoded, NotUsed> replies =
        ((Rpc.TwoWay) rpc.handler()).call().apply(admission.caller(), Source.single(request));
    admission.release();
    return rpc.isWatch()
        ? admission.untilHangUp(replies.flatMapPrefix(1, OneWay::beatingAfter))
        : replies;
  }

  /**
   * HTTP/1 has no pings, so a quiet watch gets empty updates. None comes before the first, where it
   * would say that nothing is inside.
   */
  private static Flow<Encoded, Encoded, NotUsed> beatingAfter(Iterable<Encoded> first) {
    Flow<Encoded, Encoded, NotUsed> rest = Flow.create();
    for (Encoded update : first) {
      rest =
          rest.prependLazy(Source.single(update))
              .keepAlive(HEARTBEAT, () -> Encoded.of(update.type().getDefaultInstanceForType()));
    }
    return rest;
  }
}
