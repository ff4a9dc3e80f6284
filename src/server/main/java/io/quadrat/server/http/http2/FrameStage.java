package io.quadrat.server.http.http2;

import akka.Done;
import akka.http.impl.engine.http2.FrameEvent;
import akka.http.impl.engine.http2.FrameEvent.DataFrame;
import akka.http.impl.engine.http2.FrameEvent.GoAwayFrame;
import akka.http.impl.engine.http2.FrameEvent.PingFrame;
import akka.http.impl.engine.http2.FrameEvent.RstStreamFrame;
import akka.http.impl.engine.http2.FrameEvent.SettingsFrame;
import akka.http.impl.engine.http2.FrameEvent.StreamFrameEvent;
import akka.http.scaladsl.settings.ServerSettings;
import akka.stream.Attributes;
import akka.stream.BidiShape;
import akka.stream.Inlet;
import akka.stream.Outlet;
import akka.stream.StreamTcpException;
import akka.stream.stage.AbstractInHandler;
import akka.stream.stage.AbstractOutHandler;
import akka.stream.stage.AsyncCallback;
import akka.stream.stage.GraphStage;
import akka.stream.stage.GraphStageLogic;
import akka.stream.stage.TimerGraphStageLogic;
import akka.util.ByteString;
import io.quadrat.server.http.connection.Connection;
import io.quadrat.server.http.connection.ConnectionLimits;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.concurrent.duration.FiniteDuration;

/**
 * Stands between a client's HTTP/2 frames and Akka's stream states, and decides when the connection
 * ends. Requests' data goes to {@link Streams}, and that of responses passes through.
 *
 * <p>It retires a connection as RFC 9113 advises, so that no call is lost. A first GOAWAY stops new
 * streams. Once a ping has come back, all that were on their way have arrived, and a second GOAWAY
 * names the last. When those have ended, another ping shows that the client has read everything.
 */
final class FrameStage
    extends GraphStage<BidiShape<FrameEvent, FrameEvent, FrameEvent, FrameEvent>> {
  private static final Logger LOG = LoggerFactory.getLogger(FrameStage.class);
  private static final ByteString ALIVE = ByteString.fromString("alive???");
  private static final ByteString RETIRING = ByteString.fromString("retiring");
  private static final ByteString DRAINED = ByteString.fromString("drained!");

  /** Closing a socket with unread input resets it, and the client would not learn why. */
  private static final Duration LINGER = Duration.ofSeconds(1);

  private static final Duration SILENT_STREAM = Duration.ofSeconds(1);

  private enum Phase {
    OPEN,
    RETIRING,
    DRAINING,
    DRAINED,
    FAILED
  }

  private enum Timer {
    PING,
    NO_ANSWER,
    LINGERED
  }

  private final Inlet<FrameEvent> fromAkka = Inlet.create("FrameStage.fromAkka");
  private final Outlet<FrameEvent> toClient = Outlet.create("FrameStage.toClient");
  private final Inlet<FrameEvent> fromClient = Inlet.create("FrameStage.fromClient");
  private final Outlet<FrameEvent> toAkka = Outlet.create("FrameStage.toAkka");
  private final BidiShape<FrameEvent, FrameEvent, FrameEvent, FrameEvent> shape =
      BidiShape.of(fromAkka, toClient, fromClient, toAkka);
  private final Connection connection;
  private final ServerSettings settings;
  private final ConnectionLimits limits;
  private final DataLengths lengths;

  FrameStage(
      Connection connection,
      ServerSettings settings,
      ConnectionLimits limits,
      DataLengths lengths) {
    this.connection = connection;
    this.settings = settings;
    this.limits = limits;
    this.lengths = lengths;
  }

  @Override
  public BidiShape<FrameEvent, FrameEvent, FrameEvent, FrameEvent> shape() {
    return shape;
  }

  @Override
  public GraphStageLogic createLogic(Attributes attributes) {
    return new Logic();
  }

  private final class Logic extends TimerGraphStageLogic {
    private final HeaderBlocks blocks = new HeaderBlocks(settings.parserSettings(), this::open);
    private final Deque<FrameEvent> outbox = new ArrayDeque<>();
    private final InboundWindows windows =
        new InboundWindows(
            settings.http2Settings(), this.<FrameEvent>createAsyncCallback(this::send)::invoke);
    private final Streams streams =
        new Streams(
            connection,
            windows,
            new ResetBudget(limits.resets()),
            this::send,
            id -> scheduleOnce(id, SILENT_STREAM));
    private Phase phase = Phase.OPEN;
    private int lastAccepted = Integer.MAX_VALUE;
    private boolean greeted;
    private boolean heard;

    Logic() {
      super(shape);
      setHandler(
          fromClient,
          new AbstractInHandler() {
            @Override
            public void onPush() {
              receive(grab(fromClient));
            }

            @Override
            public void onUpstreamFailure(Throwable failure) {
              end(ConnectionError.ofParser(failure));
            }
          });
      setHandler(
          fromAkka,
          new AbstractInHandler() {
            @Override
            public void onPush() {
              forward(grab(fromAkka));
            }

            @Override
            public void onUpstreamFailure(Throwable failure) {
              LOG.error("An HTTP/2 connection failed", failure);
              end(new ConnectionError(ErrorCode.INTERNAL, "the node's log has the cause"));
            }
          });
      setHandler(
          toAkka,
          new AbstractOutHandler() {
            @Override
            public void onPull() {
              tryPull(fromClient);
            }

            /** How Akka's side has ended shows at its outlet. */
            @Override
            public void onDownstreamFinish(Throwable cause) {}
          });
      setHandler(
          toClient,
          new AbstractOutHandler() {
            @Override
            public void onPull() {
              feedClient();
            }
          });
    }

    private void receive(FrameEvent raw) {
      heard = true;
      int length = raw instanceof DataFrame ? lengths.next() : 0;
      try {
        FrameEvent frame = phase == Phase.FAILED ? null : forAkka(blocks.read(raw), length);
        if (frame != null && isAvailable(toAkka)) {
          push(toAkka, frame);
          checkDrained();
          return;
        }
      } catch (ConnectionError error) {
        end(error);
      }
      readOn();
    }

    /** Acts on a client's frame, and gives what Akka has to know of it. */
    private @Nullable FrameEvent forAkka(@Nullable FrameEvent frame, int length) {
      if (frame instanceof PingFrame ping && ping.ack()) {
        answered(ping.data());
        return null;
      }
      if (frame instanceof DataFrame data) {
        return streams.receive(data, length);
      }
      if (frame instanceof RstStreamFrame reset) {
        streams.reset(reset.streamId());
      }
      return frame instanceof StreamFrameEvent part && part.streamId() > lastAccepted
          ? null
          : frame;
    }

    private @Nullable FrameEvent open(int stream, RequestHead head, boolean withoutBody) {
      return stream > lastAccepted ? null : streams.open(stream, head, withoutBody);
    }

    private void forward(FrameEvent frame) {
      try {
        if (frame instanceof SettingsFrame first && !greeted) {
          windows.greeting(first).forEach(this::send);
        } else {
          streams.send(frame);
        }
        checkDrained();
      } catch (ConnectionError error) {
        end(error);
      }
      if (frame instanceof GoAwayFrame) {
        // Akka sends one only for an error, and would then leave the connection open.
        linger();
      } else if (!greeted) {
        start();
      }
      feedClient();
    }

    /** Our own frames must come after Akka's first, its SETTINGS. */
    private void start() {
      greeted = true;
      AsyncCallback<Done> retire = createAsyncCallback(done -> retire());
      connection.onRetire(() -> retire.invoke(Done.done()));
      FiniteDuration interval = settings.http2Settings().pingInterval();
      if (interval.length() > 0) {
        scheduleWithFixedDelay(Timer.PING, interval, interval);
      }
    }

    private void send(FrameEvent frame) {

      if (outbox.isEmpty() && isAvailable(toClient)) {
        push(toClient, frame);
      } else {
        outbox.add(frame);
      }
    }

    private void feedClient() {
      if (!isAvailable(toClient)) {
        return;
      }
      if (!outbox.isEmpty()) {
        push(toClient, outbox.remove());
      } else if (!hasBeenPulled(fromAkka)) {
        tryPull(fromAkka);
      }
    }

    private void readOn() {
      if (!hasBeenPulled(fromClient)) {
        tryPull(fromClient);
      }
    }

    private void retire() {
      if (phase == Phase.OPEN) {
        phase = Phase.RETIRING;
        goAway();
        ping(RETIRING);
      }
    }

    private void goAway() {
      send(
          new GoAwayFrame(
              lastAccepted, ErrorCode.NONE.toAkka(), ByteString.fromString("connect again")));
    }

    private void answered(ByteString ping) {
      if (phase == Phase.RETIRING && ping.equals(RETIRING)) {
        phase = Phase.DRAINING;
        lastAccepted = blocks.lastStream();
        goAway();
        checkDrained();
      } else if (phase == Phase.DRAINED && ping.equals(DRAINED)) {
        completeStage();
      }
    }

    private void checkDrained() {
      if (phase == Phase.DRAINING && streams.isEmpty()) {
        phase = Phase.DRAINED;
        ping(DRAINED);
      }
    }

    /** Any frame counts as an answer, as the ping's own may queue behind much data. */
    private void ping(ByteString data) {
      send(new PingFrame(false, data));
      FiniteDuration timeout = settings.http2Settings().pingTimeout();
      FiniteDuration patience =
          timeout.length() > 0 ? timeout : settings.http2Settings().pingInterval();
      if (patience.length() > 0 && !isTimerActive(Timer.NO_ANSWER)) {
        heard = false;
        scheduleOnce(Timer.NO_ANSWER, patience);
      }
    }

    private void end(ConnectionError error) {
      if (phase != Phase.FAILED) {
        LOG.debug("Ending an HTTP/2 connection: {}", error.getMessage());
        send(error.goAway(Math.min(lastAccepted, blocks.lastStream())));
        linger();
      }
    }

    /** Ends all calls now, and the connection once the client could read its GOAWAY. */
    private void linger() {
      phase = Phase.FAILED;
      streams.endAll();
      complete(toAkka);
      // A cancellation is delayed here, and Akka's end would meanwhile end this stage too.
      setHandler(fromAkka, totallyIgnorantInput());
      readOn();
      scheduleOnce(Timer.LINGERED, LINGER);
    }

    @Override
    public void postStop() {
      streams.endAll();
    }

    @Override
    public void onTimer(Object timer) {
      if (timer == Timer.LINGERED && isAvailable(toClient)) {
        completeStage();
      } else if (timer == Timer.LINGERED || (timer == Timer.NO_ANSWER && !heard)) {
        // A failure drops the socket, where completing would wait for it to drain.
        failStage(new StreamTcpException("the client does not answer"));
      } else if (phase == Phase.FAILED) {
        cancelTimer(timer);
      } else if (timer instanceof Integer stream) {
        streams.releaseIfSilent(stream);
      } else if (timer == Timer.PING && (!streams.isEmpty() || phase != Phase.OPEN)) {
        // An open connection without streams is left to the idle timeout.
        ping(ALIVE);
      }
    }
  }
}
