package io.quadrat.server.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Moves;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WriteRequest;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MoveColumnsTest {
  private final Random random = new Random(7);

  @Test
  void aColumnMayComeInPiecesPackedOrNot() {
    for (int round = 0; round < 300; round++) {
      checkLikeGenerated(inPieces());
    }
  }

  @Test
  void damagedBytesMeanWhatTheyMeanToTheGeneratedParser() {
    for (int round = 0; round < 20_000; round++) {
      byte[] bytes = inPieces();
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(random.nextBoolean() ? 40 : 256);
      checkLikeGenerated(random.nextInt(9) == 0 ? Arrays.copyOf(bytes, bytes.length / 2) : bytes);
    }
  }

  @Test
  void aStepThatOnlyMovesStillHasChanges() {
    StepRequest.Builder step = StepRequest.newBuilder();
    step.getChangesBuilder().getMoveBuilder().addIds(-1).addXy(2).addXy(3);
    Columnar<StepRequest> read = Columnar.step(step.build().toByteArray(), 0);
    assertThat(read.request().getChanges()).isNotEqualTo(Changes.getDefaultInstance());
    assertThat(read.moves().ids()).containsExactly(-1);
    assertThat(read.moves().copyOfXy()).containsExactly(2, 3);
  }

  private static void checkLikeGenerated(byte[] bytes) {
    WriteRequest.Builder whole;
    try {
      whole = WriteRequest.parseFrom(bytes).toBuilder();
    } catch (InvalidProtocolBufferException damaged) {
      assertThatThrownBy(() -> Columnar.write(bytes, 0))
          .hasCauseInstanceOf(InvalidProtocolBufferException.class);
      return;
    }
    Columnar<WriteRequest> read = Columnar.write(bytes, 0);
    MoveColumns expected = MoveColumns.of(whole.getChanges().getMove());
    assertThat(read.moves().ids()).isEqualTo(expected.ids());
    assertThat(read.moves().copyOfXy()).isEqualTo(expected.copyOfXy());
    if (whole.getChanges().hasMove()) {
      whole.getChangesBuilder().getMoveBuilder().clearIds().clearXy();
    }
    assertThat(read.request()).isEqualTo(whole.build());
  }

  /** Messages that are joined merge, so each field may come several times. */
  private byte[] inPieces() {
    ByteString bytes = ByteString.EMPTY;
    for (int piece = random.nextInt(3); piece >= 0; piece--) {
      Moves.Builder moves = Moves.newBuilder();
      UnknownFieldSet.Builder unpacked = UnknownFieldSet.newBuilder();
      for (int i = random.nextInt(5); i > 0; i--) {
        long id = random.nextLong() >>> random.nextInt(64);
        if (random.nextInt(4) == 0) {
          unpacked
              .mergeField(
                  Moves.IDS_FIELD_NUMBER, UnknownFieldSet.Field.newBuilder().addVarint(id).build())
              .mergeField(
                  Moves.XY_FIELD_NUMBER,
                  UnknownFieldSet.Field.newBuilder().addFixed64(random.nextLong()).build());
        } else {
          moves.addIds(id).addXy(random.nextDouble()).addRotations(i);
        }
      }
      Changes.Builder changes =
          Changes.newBuilder()
              .addRemove(piece)
              .setMove(moves.setUnknownFields(unpacked.build()))
              .setTime(piece);
      bytes =
          bytes.concat(
              WriteRequest.newBuilder().setWorld("w").setChanges(changes).build().toByteString());
    }
    return bytes.toByteArray();
  }
}
