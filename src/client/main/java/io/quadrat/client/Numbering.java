package io.quadrat.client;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.MessageOrBuilder;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.QueryResult;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A node counts the items of each piece from 0. This makes its errors count within the whole batch.
 */
final class Numbering {
  private static final Pattern ITEM = Pattern.compile("^((?:changes\\.)?(\\w+))\\[(\\d+)]");

  private final List<MessageOrBuilder> earlier = new ArrayList<>();

  /** Makes the call for the next piece, which is a QueryRequest or Changes. */
  <T> T send(MessageOrBuilder piece, Supplier<T> call) {
    try {
      T reply = call.get();
      earlier.add(piece);
      return reply;
    } catch (StatusRuntimeException e) {
      String said = e.getStatus().getDescription();
      throw said == null || said.equals(renumber(said))
          ? e
          : e.getStatus().withDescription(renumber(said)).asRuntimeException(e.getTrailers());
    }
  }

  /** For the results of the piece that is being sent. */
  List<QueryResult> renumber(List<QueryResult> results) {
    return earlier.isEmpty() ? results : results.stream().map(this::renumber).toList();
  }

  private QueryResult renumber(QueryResult result) {
    return result.hasError()
        ? result.toBuilder()
            .setError(
                result.getError().toBuilder().setMessage(renumber(result.getError().getMessage())))
            .build()
        : result;
  }

  private String renumber(String message) {
    Matcher item = ITEM.matcher(message);
    if (item.find()) {
      int place = Integer.parseInt(item.group(3)) + countEarlier(item.group(2));
      return item.group(1) + "[" + place + "]" + message.substring(item.end());
    }
    // Moves may be dealt out by collider.
    return message.startsWith("changes.move.") && countEarlier("move") > 0
        ? message + " (counted within a later piece of the batch)"
        : message;
  }

  private int countEarlier(String name) {
    int count = 0;
    for (MessageOrBuilder piece : earlier) {
      FieldDescriptor field = piece.getDescriptorForType().findFieldByName(name);
      if (field != null) {
        count +=
            field.isRepeated() ? piece.getRepeatedFieldCount(field) : piece.hasField(field) ? 1 : 0;
      }
    }
    return count;
  }
}
