package io.quadrat.server.rpc;

import io.quadrat.server.security.Grant;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.stream.Stream;

/** Declares what a service's method may do. The node admits a call by this, before it is parsed. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Access {
  Kind value();

  /** The kinds of call. All but the first need a token that covers their world. */
  enum Kind {
    /** Needs no token, and is answered while the node stops. */
    OPEN,
    READ,
    /** Reads for up to minutes. */
    JOB,
    /** Reads, and goes on after its last request. */
    WATCH,
    /** Changes colliders, after the earlier writes of its connection. */
    EDIT,
    /** Creates a world, or changes its settings. */
    MANAGE,
    /** Deletes a world, in the same order. It needs nothing that the world may have used up. */
    DELETE;

    public boolean writes() {
      return level() != Grant.Level.READ;
    }

    public boolean isOrdered() {
      return this == EDIT || this == DELETE;
    }

    Grant.Level level() {
      return switch (this) {
        case OPEN, READ, JOB, WATCH -> Grant.Level.READ;
        case EDIT -> Grant.Level.EDIT;
        case MANAGE, DELETE -> Grant.Level.WRITE;
      };
    }

    /** What a service declares for one of its RPCs. Throws if that is nothing. */
    public static Kind of(Class<?> service, String rpc) {
      return Stream.of(service.getMethods())
          .filter(method -> method.getName().equalsIgnoreCase(rpc))
          .flatMap(method -> Stream.ofNullable(method.getAnnotation(Access.class)))
          .findFirst()
          .orElseThrow(() -> new IllegalStateException(rpc + " declares no @Access"))
          .value();
    }
  }
}
