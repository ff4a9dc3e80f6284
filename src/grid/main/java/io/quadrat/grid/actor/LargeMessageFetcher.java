package io.quadrat.grid.actor;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.parts.Figure;
import io.quadrat.grid.actor.LargeMessageStore.Discard;
import io.quadrat.grid.actor.LargeMessageStore.EncodedFigure;
import io.quadrat.grid.actor.LargeMessageStore.FetchFigure;
import io.quadrat.grid.actor.LargeMessageStore.FetchPage;
import io.quadrat.grid.actor.LargeMessageStore.Page;
import io.quadrat.grid.codec.FigureCodec;
import io.quadrat.grid.codec.Input;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Request;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;

/** Gets the bodies of large messages from their senders' stores. */
record LargeMessageFetcher(Messenger messenger, LargeMessage.Decoder decoder) {
  private static final int PAGES_IN_FLIGHT = 4;

  /** Not that of one call, as others may come to wait for the same figure. */
  private static final Duration STORE_TIMEOUT = Duration.ofSeconds(8);

  CompletableFuture<Request> request(LargeMessage.Pending pending, Executor threads) {
    LargeMessage message = pending.message();
    return open(
        message,
        pending.reply().deadline(),
        threads,
        (body, figures) -> decoder.request(message.type(), body, figures, pending.reply()));
  }

  CompletableFuture<Object> reply(LargeMessage message, Deadline deadline) {
    return open(
        message,
        deadline,
        messenger.executor(),
        (body, figures) -> decoder.reply(message.type(), body, figures));
  }

  /** Under overload most messages are not wanted, and would fill their sender's heap. */
  void discard(LargeMessage message) {
    messenger
        .to(message.store())
        .tell(reply -> new Discard(message.id(), reply), Deadline.after(STORE_TIMEOUT));
  }

  private <T> CompletableFuture<T> open(
      LargeMessage message,
      Deadline deadline,
      Executor threads,
      BiFunction<byte[], List<Figure>, T> decode) {
    CompletableFuture<T> opened =
        figuresOf(message, threads)
            .thenCompose(
                figures ->
                    bodyOf(message, deadline)
                        .thenApplyAsync(body -> decode.apply(body, figures), threads));
    Futures.then(opened, whole -> {}, failure -> discard(message));
    return opened;
  }

  private CompletableFuture<List<Figure>> figuresOf(LargeMessage message, Executor threads) {
    long[] ids = message.figures();
    return Futures.each(
        ids.length, i -> decoder.figures().get(ids[i], () -> figure(message, ids[i], threads)));
  }

  private CompletableFuture<Figure> figure(LargeMessage message, long id, Executor threads) {
    return messenger
        .to(message.store())
        .<EncodedFigure>ask(reply -> new FetchFigure(id, reply), Deadline.after(STORE_TIMEOUT))
        .thenApplyAsync(figure -> FigureCodec.read(new Input(figure.bytes())), threads);
  }

  private CompletableFuture<byte[]> bodyOf(LargeMessage message, Deadline deadline) {
    deadline.check();
    byte[] body = new byte[message.size()];
    return Futures.each(
            PAGES_IN_FLIGHT,
            lane -> pages(message, (long) lane * LargeMessage.PAGE, body, deadline))
        .thenApply(done -> body);
  }

  private CompletableFuture<Ack> pages(
      LargeMessage message, long offset, byte[] into, Deadline deadline) {
    if (offset >= into.length) {
      return completedFuture(Ack.DONE);
    }
    return messenger
        .to(message.store())
        .<Page>ask(reply -> new FetchPage(message.id(), (int) offset, reply), deadline)
        .thenCompose(
            page -> {
              System.arraycopy(page.bytes(), 0, into, (int) offset, page.bytes().length);
              return pages(message, offset + PAGES_IN_FLIGHT * LargeMessage.PAGE, into, deadline);
            });
  }
}
