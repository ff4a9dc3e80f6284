package io.quadrat.server.convert;

import static io.quadrat.server.convert.FieldCursor.tag;

import com.google.common.base.Strings;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.UnsafeByteOperations;
import io.grpc.Status;
import io.quadrat.grid.core.Refusal;
import io.quadrat.v1.StepManyRequest;
import io.quadrat.v1.StepManyResponse;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.Stepped;
import io.quadrat.v1.StepperRef;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** The envelopes of StepMany, read and written without a look into the steps. */
public final class StepBatches {
  /** In one request. A stream with so many unanswered is not read on. */
  public static final int MOST_STEPS = 16_384;

  private static final int STEPS = tag(StepManyRequest.STEPS_FIELD_NUMBER);
  private static final int CLOSE = tag(StepManyRequest.CLOSE_FIELD_NUMBER);
  private static final int WORLD = tag(StepRequest.WORLD_FIELD_NUMBER);
  private static final int STEPPER = StepRequest.STEPPER_FIELD_NUMBER << 3;

  /** A step as it was sent, or with none the end of its loop. */
  public record Entry(String world, long stepper, @Nullable ByteString step) {}

  private StepBatches() {}

  /** The steps, and then the loops to close. */
  public static List<Entry> read(byte[] request) {
    List<Entry> steps = new ArrayList<>();
    List<Entry> closed = new ArrayList<>(0);
    CodedInputStream in = CodedInputStream.newInstance(request);
    try {
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        if (tag == STEPS) {
          steps.add(entry(in.readBytes()));
        } else if (tag == CLOSE) {
          StepperRef loop = StepperRef.parseFrom(in.readBytes());
          closed.add(new Entry(loop.getWorld(), loop.getStepper(), null));
        } else {
          in.skipField(tag);
        }
        if (steps.size() > MOST_STEPS || closed.size() > MOST_STEPS) {
          throw Refusal.exhausted(
              "steps: a request may have "
                  + MOST_STEPS
                  + ", and as many loops to close; send smaller batches");
        }
      }
    } catch (IOException e) {
      throw new CompletionException(e);
    }
    steps.addAll(closed);
    return steps;
  }

  /** A StepManyResponse with one reply. Such messages are joined by joining their bytes. */
  public static ByteString reply(Entry entry, ByteString response) {
    return only(entry, Stepped.STEP_FIELD_NUMBER, response);
  }

  /** The same with an error. */
  public static ByteString error(Entry entry, Status status) {
    return only(
        entry,
        Stepped.ERROR_FIELD_NUMBER,
        io.quadrat.v1.Error.newBuilder()
            .setCode(status.getCode().value())
            .setMessage(Strings.nullToEmpty(status.getDescription()))
            .build()
            .toByteString());
  }

  private static ByteString only(Entry entry, int field, ByteString outcome) {
    int size =
        CodedOutputStream.computeStringSize(Stepped.WORLD_FIELD_NUMBER, entry.world)
            + CodedOutputStream.computeBytesSize(field, outcome)
            + CodedOutputStream.computeUInt64Size(Stepped.STEPPER_FIELD_NUMBER, entry.stepper);
    byte[] bytes = new byte[1 + CodedOutputStream.computeUInt32SizeNoTag(size) + size];
    CodedOutputStream out = CodedOutputStream.newInstance(bytes);
    try {
      out.writeUInt32NoTag(tag(StepManyResponse.STEPS_FIELD_NUMBER));
      out.writeUInt32NoTag(size);
      out.writeString(Stepped.WORLD_FIELD_NUMBER, entry.world);
      out.writeBytes(field, outcome);
      out.writeUInt64(Stepped.STEPPER_FIELD_NUMBER, entry.stepper);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return UnsafeByteOperations.unsafeWrap(bytes);
  }

  private static Entry entry(ByteString step) throws IOException {
    String world = "";
    long stepper = 0;
    CodedInputStream in = step.newCodedInput();
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      if (tag == WORLD) {
        world = in.readString();
      } else if (tag == STEPPER) {
        stepper = in.readUInt64();
      } else {
        in.skipField(tag);
      }
    }
    return new Entry(world, stepper, step);
  }
}
