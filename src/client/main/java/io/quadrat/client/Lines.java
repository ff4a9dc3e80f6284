package io.quadrat.client;

import io.grpc.Channel;
import io.quadrat.v1.StepRequest;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Gives steppers their lines, on one shared stream for each channel where it can. Thread-safe. */
final class Lines {
  private final Map<Channel, SharedStream> streams = new ConcurrentHashMap<>();

  /** The line for a step: the present one if it will do. */
  Line choose(@Nullable Line present, Channel channel, StepRequest step) {
    // A large step goes apart, where it holds up and breaks no other.
    boolean small = step.getSerializedSize() <= SharedStream.MESSAGE_BYTES;
    if (present != null) {
      if (!present.hasEnded() && present instanceof SharedLine == (small && shares(channel))) {
        return present;
      }
      present.close();
    }
    return small ? join(channel, step.getWorld()) : new OwnLine(channel);
  }

  private synchronized Line join(Channel channel, String world) {
    while (true) {
      Line line = streams.computeIfAbsent(channel, SharedStream::new).join(world);
      if (line != null) {
        return line;
      }
      if (!shares(channel)) {
        return new OwnLine(channel);
      }
      streams.remove(channel);
    }
  }

  private boolean shares(Channel channel) {
    SharedStream stream = streams.get(channel);
    return stream == null || !stream.isDeclined();
  }
}
