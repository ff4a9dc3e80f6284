package io.quadrat.grid.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.actor.ExtendedActorSystem;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import com.google.protobuf.ByteString;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.plane.Point;
import io.quadrat.grid.actor.ActorReply;
import io.quadrat.grid.actor.Answer;
import io.quadrat.grid.actor.LargeMessage;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.CellProtocol;
import io.quadrat.grid.protocol.CellProtocol.Found;
import io.quadrat.grid.protocol.CellProtocol.Reading;
import io.quadrat.grid.protocol.CellProtocol.Search;
import io.quadrat.grid.protocol.NodeProtocol;
import io.quadrat.grid.protocol.NodeProtocol.Consent;
import io.quadrat.grid.protocol.RegistryProtocol;
import io.quadrat.grid.protocol.WorldProtocol;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.search.HitList;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.testing.LoneEntity;
import io.quadrat.wire.CellWire;
import io.quadrat.wire.EnvelopeWire.Envelope;
import io.quadrat.wire.ValueWire;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.io.NotSerializableException;
import java.lang.reflect.ParameterizedType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bytes between nodes. What is pinned here may be added to, and never changed. */
class WireTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final MessageTypes TYPES = new MessageTypes();

  private final Wire wire = Wire.of(LoneEntity.KIT.system());
  private final TestProbe<Answer<Found>> caller = LoneEntity.KIT.createTestProbe();
  private final Reply<Found> reply =
      new ActorReply<>(caller.ref(), Deadline.after(Duration.ofMinutes(1)));

  @Test
  void everyMessageIsWrittenAsPinned() throws IOException {
    assertThat(Samples.all().stream().map(WireTest::lineOf)).containsExactlyElementsOf(pinned());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "a03807aa38036e6577"})
  void everyPinnedMessageIsReadAlsoWithUnknownFields(String unknown) throws IOException {
    List<String> lines = pinned();
    for (int i = 0; i < lines.size(); i++) {
      String[] line = lines.get(i).split(":", -1);

      Object read =
          TYPES
              .named(line[0])
              .read(ByteString.copyFrom(HEX.parseHex(unknown + line[1] + unknown)), Samples.REPLY);

      assertThat(read)
          .as(line[0])
          .usingRecursiveComparison()
          .withEqualsForType(Object::equals, Zone.class)
          .withEqualsForType(Object::equals, ByteString.class)
          .withEqualsForType(Object::equals, Composite.class)
          .withEqualsForType((a, b) -> a.toList().equals(b.toList()), Colliders.class)
          .withEqualsForType(
              (a, b) -> a.code() == b.code() && a.getMessage().equals(b.getMessage()),
              Refusal.class)
          .isEqualTo(Samples.all().get(i));
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {7, 0xFFFF_FFFFL, 1L << 32, -1})
  void aLetterHasShortIdsOnlyIfAllFit(long largest) throws IOException {
    HitList hits =
        HitList.of(
            List.of(
                new Hits(2, new long[] {1, largest}, null, null),
                Hits.counted(5),
                new Hits(1, new long[] {3}, new double[] {0.5}, null),
                new Hits(1, new long[] {4}, null, null)));
    Answer<Found> found =
        new Answer.Value<>(new Found(hits, new Reading(new long[1], new long[1])));

    ByteString letter = wire.encodeLetter(found);

    assertThat(wire.decode("cell.found", letter)).usingRecursiveComparison().isEqualTo(found);
    assertThat(encode(found).length - letter.size()).isEqualTo(largest >>> 32 == 0 ? 15 : 0);
  }

  @Test
  void everyCallAndItsReplyHasATypeIdAndASample() {
    List<Class<?>> listed = TYPES.all().stream().<Class<?>>map(MessageTypes.Type::type).toList();

    Stream.of(
            CellProtocol.Call.class,
            RegistryProtocol.Call.class,
            WorldProtocol.Call.class,
            NodeProtocol.Call.class)
        .flatMap(protocol -> Stream.of(protocol.getPermittedSubclasses()))
        .forEach(call -> assertThat(listed).contains(call, replyOf(call)));
    assertThat(Samples.all().stream().<Class<?>>map(Object::getClass)).containsAll(listed);
  }

  @Test
  void envelopesAndAddressesAreAsPinned() throws IOException {
    assertThat(
            new WireSerializer((ExtendedActorSystem) LoneEntity.KIT.system().classicSystem())
                .identifier())
        .isEqualTo(7421);
    Search search =
        (Search)
            wire.decode("cell.search", HEX.parseHex("0a001a09616b6b613a2f2f782f2080e0ba84bf03"));
    assertThat(search.reply().deadline().left().toSeconds()).isBetween(0L, 60L);
    assertThat(encode(new Answer.Value<>(new Consent(true)))).asHexString().isEqualTo("0A020801");
    assertThat(
            ((Answer.Large<?>)
                    wire.decode("cell.found", HEX.parseHex("120f0a09616b6b613a2f2f782f10071809")))
                .message())
        .extracting(LargeMessage::id, LargeMessage::size)
        .containsExactly(7L, 9);

    assertThat(
            Stream.of(
                    new Address.OfWorld("w"),
                    new Address.OfRegistry(10, 2),
                    new Address.OfCell(10, 3, 5, 4))
                .map(address -> address.entityId() + " " + address.slot()))
        .containsExactly("w:w 119", "r:10:2 12", "c:10:3:5:4 14");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 20_000})
  void aRequestOfAnUnknownTypeIsRefusedByNameWhateverItsSize(int queries) {
    byte[] bytes =
        encode(new Search(Collections.nCopies(queries, Query.intersect(new Point(1, 2))), reply));

    assertThatThrownBy(() -> wire.decode("cell.teleport", bytes))
        .isInstanceOf(NotSerializableException.class);

    assertUnimplemented(caller.receiveMessage(), "\"cell.teleport\"");
  }

  @Test
  void aRequestWithAnUnknownValueIsRefusedAndNotMisread() throws IOException {
    CellWire.Search body =
        CellWire.Search.newBuilder()
            .addRuns(CellWire.Search.Run.newBuilder().setModeValue(99))
            .build();
    byte[] bytes =
        Envelope.parseFrom(encode(new Search(List.of(), reply))).toBuilder()
            .setBody(body.toByteString())
            .build()
            .toByteArray();

    assertThatThrownBy(() -> wire.decode("cell.search", bytes))
        .isInstanceOf(NotSerializableException.class);

    assertUnimplemented(caller.receiveMessage(), "\"cell.search\": unknown kind of Mode");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRowWithMoreThanThisReleaseKnowsIsNotMisread(boolean flagged) {
    byte[] row = new byte[26];
    row[0] = (byte) (flagged ? 4 : 0);

    assertThatThrownBy(
            () ->
                Values.read(
                    ValueWire.Colliders.newBuilder()
                        .setRowCount(1)
                        .setRows(ByteString.copyFrom(row))
                        .build()))
        .hasMessageContaining(flagged ? "unknown kind of row" : "left over");
  }

  @Test
  void aReplyOfAnUnknownTypeEndsItsCall() throws IOException {
    assertUnimplemented(
        wire.decode("cell.surprise", encode(new Answer.Value<>(Ack.DONE))), "\"cell.surprise\"");
  }

  @Test
  void aLargeRequestKeepsItsTypeAndItsCallerWhenANodePassesItOn() throws IOException {
    Search search =
        new Search(Collections.nCopies(20_000, Query.intersect(new Point(1, 2))), reply);
    LargeMessage.Pending first =
        (LargeMessage.Pending) wire.decode(wire.typeOf(search), encode(search));

    LargeMessage.Pending second =
        (LargeMessage.Pending) wire.decode(wire.typeOf(first), encode(first));

    assertThat(second.message())
        .usingRecursiveComparison()
        .withEqualsForType(Object::equals, ActorRef.class)
        .isEqualTo(first.message());
    assertThat(second.message().type()).isEqualTo("cell.search");
    assertThat(((ActorReply<?>) second.reply()).to().path()).isEqualTo(caller.ref().path());
  }

  private static void assertUnimplemented(Object answer, String text) {
    Refusal refusal = ((Answer.Refused<?>) answer).refusal();
    assertThat(refusal.code()).isEqualTo(Refusal.Code.UNIMPLEMENTED);
    assertThat(refusal).hasMessageContaining(text);
  }

  private static Class<?> replyOf(Class<?> call) {
    var parts = call.getRecordComponents();
    return (Class<?>)
        ((ParameterizedType) parts[parts.length - 1].getGenericType()).getActualTypeArguments()[0];
  }

  private static String lineOf(Object message) {
    MessageTypes.Type<?, ?> type = TYPES.of(message);
    return type.id() + ":" + HEX.formatHex(type.write(message).toByteArray());
  }

  private static List<String> pinned() throws IOException {

    List<String> lines = new ArrayList<>();
    for (int version = 2; version <= ProtocolVersion.CURRENT; version++) {
      lines.addAll(
          Files.readAllLines(Path.of("src/grid/test/resources/wire/protocol-" + version + ".txt")));
    }
    return lines;
  }

  private byte[] encode(Object message) {
    return wire.send(message).toBytes();
  }
}
