package io.quadrat.server.convert;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.UnsafeByteOperations;
import com.google.protobuf.WireFormat;
import io.quadrat.api.Json;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Prints a reply as {@link Json#print} would, but piece by piece. As objects and as one string, a
 * large reply takes twenty times its encoded size. Not thread-safe.
 */
public final class JsonReply {
  private static final int PIECE = 64 * 1024;

  /** For a run of numbers, as objects and as text. */
  private static final int PRINTED_SIZE = 12;

  private final List<byte[]> pieces = new ArrayList<>();
  private final StringBuilder text = new StringBuilder();
  private final LongConsumer reserve;
  private int longestRun = PIECE;

  private JsonReply(LongConsumer reserve) {
    this.reserve = reserve;
  }

  /** In UTF-8. It tells reserve of the memory that it takes as it goes, and that may throw. */
  public static List<byte[]> print(Message type, ByteBuffer reply, LongConsumer reserve) {
    JsonReply json = new JsonReply(reserve);
    try {
      json.message(type, UnsafeByteOperations.unsafeWrap(reply));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    json.flush();
    return json.pieces;
  }

  private void message(Message type, ByteString bytes) throws IOException {
    // Struct and its kin have forms of their own.
    if (bytes.size() <= PIECE
        || type.getDescriptorForType().getFullName().startsWith("google.protobuf.")) {
      text.append(whole(type, bytes));
    } else {
      new Members(type, bytes).print();
    }
    if (text.length() >= PIECE) {
      flush();
    }
  }

  private String whole(Message type, ByteString bytes) throws IOException {
    Deadline.checkpoint();
    if (bytes.size() > longestRun) {
      reserve.accept((long) PRINTED_SIZE * (bytes.size() - longestRun));
      longestRun = bytes.size();
    }
    return Json.print(type.getParserForType().parseFrom(bytes));
  }

  private void flush() {
    byte[] piece = text.toString().getBytes(UTF_8);
    reserve.accept(piece.length);
    pieces.add(piece);
    text.setLength(0);
  }

  /** One large message: its inner messages one by one, and the runs of other fields between. */
  private final class Members {
    private final Message type;
    private final ByteString bytes;
    private @Nullable FieldDescriptor open;
    private Message inner;
    private String separator = "";

    Members(Message type, ByteString bytes) {
      this.type = type;
      this.bytes = bytes;
      inner = type;
    }

    void print() throws IOException {
      text.append('{');
      CodedInputStream in = bytes.newCodedInput();
      in.enableAliasing(true);
      int run = 0;
      while (!in.isAtEnd()) {
        int start = in.getTotalBytesRead();
        int tag = in.readTag();
        FieldDescriptor field =
            type.getDescriptorForType().findFieldByNumber(WireFormat.getTagFieldNumber(tag));
        if (field.getType() == FieldDescriptor.Type.MESSAGE && !field.isMapField()) {
          others(run, start);
          begin(field);
          message(inner, in.readBytes());
          run = in.getTotalBytesRead();
        } else {
          in.skipField(tag);
        }
      }
      others(run, bytes.size());
      close();
      text.append('}');
    }

    private void begin(FieldDescriptor field) {
      if (field.equals(open)) {
        text.append(',');
        return;
      }
      close();
      text.append(separator).append('"').append(field.getJsonName());
      text.append(field.isRepeated() ? "\":[" : "\":");
      separator = ",";
      open = field;
      inner = type.newBuilderForType().newBuilderForField(field).getDefaultInstanceForType();
    }

    private void others(int from, int to) throws IOException {
      if (to > from) {
        close();
        String object = whole(type, bytes.substring(from, to));
        text.append(separator).append(object, 1, object.length() - 1);
        separator = ",";
      }
    }

    private void close() {
      text.append(open != null && open.isRepeated() ? "]" : "");
      open = null;
    }
  }
}
