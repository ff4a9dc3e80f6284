package io.quadrat.server.convert;

import io.quadrat.grid.core.Refusal;
import io.quadrat.work.Deadline;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A fault in one field of a request, which is INVALID_ARGUMENT. Each enclosing message puts its own
 * name in front as this passes.
 */
public final class BadField extends Refusal {
  private static final long serialVersionUID = 1;

  private final String path;
  private final String problem;

  public BadField(String path, String problem) {
    super(Code.INVALID_ARGUMENT, path + ": " + problem);
    this.path = path;
    this.problem = problem;
  }

  /** Reads a field, and names it in any fault. */
  public static <T> T in(String field, Supplier<T> reader) {
    try {
      return reader.get();
    } catch (BadField e) {
      throw e.inside(field);
    }
  }

  /** Reads each item of a repeated field, and names it in any fault. */
  public static <T, R> List<R> each(String field, List<T> items, Function<T, R> reader) {
    List<R> read = new ArrayList<>(items.size());
    try {
      for (T item : items) {
        Deadline.checkpoint();
        read.add(reader.apply(item));
      }
    } catch (BadField e) {
      throw e.inside(field + "[" + read.size() + "]");
    }
    return read;
  }

  public static void unless(boolean valid, String field, String problem) {
    if (!valid) {
      throw new BadField(field, problem);
    }
  }

  /** Checks an unsigned field. */
  public static int within(String field, int value, int least, int most) {
    if (value < least || value > most) {
      throw new BadField(
          field,
          "is "
              + Integer.toUnsignedString(value)
              + ", and must be "
              + (most == Integer.MAX_VALUE && value >= 0
                  ? "at least " + least
                  : least + " to " + most));
    }
    return value;
  }

  public BadField inside(String field) {
    return new BadField(path.isEmpty() ? field : field + "." + path, problem);
  }
}
