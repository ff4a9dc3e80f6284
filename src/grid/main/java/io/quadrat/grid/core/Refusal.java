package io.quadrat.grid.core;

import io.quadrat.work.Deadline;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A call that cannot be served, with a sentence for the user. It has no stack trace. */
public class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Why. The last two are handled inside the grid. */
  public enum Code {
    INVALID_ARGUMENT,
    NOT_FOUND,
    ALREADY_EXISTS,
    FAILED_PRECONDITION,
    RESOURCE_EXHAUSTED,
    UNAVAILABLE,
    DEADLINE_EXCEEDED,
    /** A time that a world's history does not hold. */
    OUT_OF_RANGE,
    /** A later write of the same writer came first. */
    ABORTED,
    INTERNAL,
    /** Another node cannot read the message. */
    UNIMPLEMENTED,
    /** Nothing was done, because the caller's layout is out of date. */
    STALE,
    /** Nothing was done, because the actor is moving. */
    AGAIN
  }

  private final Code code;

  public Refusal(Code code, @Nullable String message) {
    super(message, null, false, false);
    this.code = code;
  }

  public Code code() {
    return code;
  }

  /** The same for a write whose other parts have gone on. */
  public Refusal inPart(Code as) {
    String warning = "; a part of it may have been applied";
    return new Refusal(as, String.valueOf(getMessage()).replace(warning, "") + warning);
  }

  public static Refusal invalid(String message) {
    return new Refusal(Code.INVALID_ARGUMENT, message);
  }

  public static Refusal notFound(String message) {
    return new Refusal(Code.NOT_FOUND, message);
  }

  public static Refusal unavailable(String message) {
    return new Refusal(Code.UNAVAILABLE, message);
  }

  public static Refusal exhausted(String message) {
    return new Refusal(Code.RESOURCE_EXHAUSTED, message);
  }

  public static Refusal precondition(String message) {
    return new Refusal(Code.FAILED_PRECONDITION, message);
  }

  public static Refusal stale() {
    return new Refusal(Code.STALE, "the world's layout is changing");
  }

  public static Refusal again() {
    return new Refusal(Code.AGAIN, "a part of the world is moving to another node");
  }

  public static boolean is(@Nullable Throwable failure, Code code) {
    return failure != null && unwrap(failure) instanceof Refusal refusal && refusal.code == code;
  }

  /** Any failure as a refusal. An unexpected one is logged here, and becomes INTERNAL. */
  public static Refusal of(Throwable failure) {
    Throwable cause = unwrap(failure);
    if (cause instanceof Refusal refusal) {
      return refusal;
    }
    if (cause instanceof Deadline.Passed) {
      return unavailable("the call ran out of time");
    }
    if (cause instanceof TimeoutException) {
      return unavailable("a part of the cluster did not answer in time");
    }
    LoggerFactory.getLogger(Refusal.class).error("Unexpected failure", cause);
    return new Refusal(Code.INTERNAL, "an internal error; the node's log has the cause");
  }

  /** The failure inside a future's wrappers. */
  public static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause != null
            && (failure instanceof CompletionException || failure instanceof ExecutionException)
        ? unwrap(cause)
        : failure;
  }
}
