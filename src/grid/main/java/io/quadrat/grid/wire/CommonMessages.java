package io.quadrat.grid.wire;

import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.actor.LargeMessageStore.Discard;
import io.quadrat.grid.actor.LargeMessageStore.EncodedFigure;
import io.quadrat.grid.actor.LargeMessageStore.FetchFigure;
import io.quadrat.grid.actor.LargeMessageStore.FetchPage;
import io.quadrat.grid.actor.LargeMessageStore.Page;
import io.quadrat.grid.actor.Post;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.wire.EnvelopeWire;
import io.quadrat.wire.EnvelopeWire.Refusal.Code;
import java.util.Map;

/** Acknowledgements, refusals, parcels and the pages of large messages. */
final class CommonMessages {
  private static final EnumTable<Refusal.Code, Code> CODES =
      new EnumTable<>(
          Map.ofEntries(
              Map.entry(Refusal.Code.INTERNAL, Code.INTERNAL),
              Map.entry(Refusal.Code.INVALID_ARGUMENT, Code.INVALID_ARGUMENT),
              Map.entry(Refusal.Code.NOT_FOUND, Code.NOT_FOUND),
              Map.entry(Refusal.Code.ALREADY_EXISTS, Code.ALREADY_EXISTS),
              Map.entry(Refusal.Code.FAILED_PRECONDITION, Code.FAILED_PRECONDITION),
              Map.entry(Refusal.Code.RESOURCE_EXHAUSTED, Code.RESOURCE_EXHAUSTED),
              Map.entry(Refusal.Code.UNAVAILABLE, Code.UNAVAILABLE),
              Map.entry(Refusal.Code.DEADLINE_EXCEEDED, Code.DEADLINE_EXCEEDED),
              Map.entry(Refusal.Code.UNIMPLEMENTED, Code.UNIMPLEMENTED),
              Map.entry(Refusal.Code.ABORTED, Code.ABORTED),
              Map.entry(Refusal.Code.OUT_OF_RANGE, Code.OUT_OF_RANGE),
              Map.entry(Refusal.Code.STALE, Code.STALE),
              Map.entry(Refusal.Code.AGAIN, Code.AGAIN)));

  private CommonMessages() {}

  static void addTo(MessageTypes types) {
    types.reply(
        "ack",
        Ack.class,
        EnvelopeWire.Empty.parser(),
        ack -> EnvelopeWire.Empty.getDefaultInstance(),
        empty -> Ack.DONE);
    types.reply(
        "refusal",
        Refusal.class,
        EnvelopeWire.Refusal.parser(),
        refusal ->
            EnvelopeWire.Refusal.newBuilder()
                .setCode(CODES.write(refusal.code()))
                .setMessage(String.valueOf(refusal.getMessage()))
                .build(),
        // A later release's code is unknown here, but its sentence still says what is wrong.
        in ->
            new Refusal(
                in.getCode() == Code.UNRECOGNIZED
                    ? Refusal.Code.INTERNAL
                    : CODES.read(in.getCode()),
                in.getMessage()));
    types.request("call-off", Entity.CallOff.class, Entity.CallOff::new);
    types.reply(
        "post.parcel",
        Post.Parcel.class,
        EnvelopeWire.Parcel.parser(),
        CommonMessages::writeParcel,
        in ->
            new Post.Parcel(
                in.getFrom(),
                Values.each(
                    in.getLettersList(),
                    letter ->
                        new Post.Letter(letter.getTo(), letter.getType(), letter.getEnvelope()))));
    types.request(
        "large.fetch",
        FetchPage.class,
        EnvelopeWire.FetchPage.parser(),
        fetch ->
            EnvelopeWire.FetchPage.newBuilder().setId(fetch.id()).setOffset(fetch.offset()).build(),
        (EnvelopeWire.FetchPage in, Reply<Page> reply) ->
            new FetchPage(in.getId(), in.getOffset(), reply));
    types.request(
        "large.fetch-figure",
        FetchFigure.class,
        EnvelopeWire.FetchFigure.parser(),
        fetch -> EnvelopeWire.FetchFigure.newBuilder().setId(fetch.id()).build(),
        (EnvelopeWire.FetchFigure in, Reply<EncodedFigure> reply) ->
            new FetchFigure(in.getId(), reply));
    types.request(
        "large.discard",
        Discard.class,
        EnvelopeWire.Discard.parser(),
        discard -> EnvelopeWire.Discard.newBuilder().setId(discard.id()).build(),
        (EnvelopeWire.Discard in, Reply<Ack> reply) -> new Discard(in.getId(), reply));
    types.reply(
        "large.figure",
        EncodedFigure.class,
        EnvelopeWire.Page.parser(),
        figure -> EnvelopeWire.Page.newBuilder().setContent(Columns.of(figure.bytes())).build(),
        in -> new EncodedFigure(in.getContent().toByteArray()));
    types.reply(
        "large.page",
        Page.class,
        EnvelopeWire.Page.parser(),
        page -> EnvelopeWire.Page.newBuilder().setContent(Columns.of(page.bytes())).build(),
        in -> new Page(in.getContent().toByteArray()));
  }

  private static EnvelopeWire.Parcel writeParcel(Post.Parcel parcel) {
    EnvelopeWire.Parcel.Builder out = EnvelopeWire.Parcel.newBuilder().setFrom(parcel.from());
    parcel
        .letters()
        .forEach(
            letter ->
                out.addLettersBuilder()
                    .setTo(letter.to())
                    .setType(letter.type())
                    .setEnvelope(letter.envelope()));
    return out.build();
  }
}
