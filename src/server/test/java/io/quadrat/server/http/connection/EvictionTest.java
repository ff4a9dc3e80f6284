package io.quadrat.server.http.connection;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Defaults;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EvictionTest {
  private final List<Connection> open = new ArrayList<>();
  private final Connection newcomer = stranger();

  @AfterEach
  void close() {
    open.forEach(Connection::close);
  }

  @Test
  void aTenantCannotKeepOthersOutWithOpenStreams() {
    List<Connection> greedy = Stream.generate(() -> busy("a-")).limit(5).toList();
    busy("b-").callEnded();

    assertThat(Eviction.choose(open, newcomer)).isIn(greedy);
    greedy.get(0).callEnded();
    assertThat(Eviction.choose(open, newcomer)).isSameAs(greedy.get(0));
    Connection stranger = stranger();
    assertThat(Eviction.choose(open, newcomer)).isSameAs(stranger);
  }

  @Test
  void otherBusyConnectionsStay() {
    List.of("", "", "", "a-").forEach(this::busy);

    assertThat(Eviction.choose(open, newcomer)).isSameAs(newcomer);
    open.get(2).callEnded();
    assertThat(Eviction.choose(open, newcomer)).isSameAs(open.get(2));
  }

  @Test
  void aHostWithMostConnectionsLosesABusyOneOnlyIfNoneIsIdle() {
    List<Connection> greedy = Stream.of("", "", "a-").map(this::busy).toList();
    Connection idle = from("10.0.0.3");
    idle.trust("");
    Connection elsewhere = from("10.0.0.2");
    open.remove(newcomer);
    newcomer.close();
    assertThat(Eviction.choose(open, elsewhere)).isSameAs(idle);
    idle.callBegan();
    assertThat(Eviction.choose(open, elsewhere)).isIn(greedy);
  }

  private Connection busy(String prefix) {
    Connection connection = stranger();
    connection.trust(prefix);
    connection.callBegan();
    return connection;
  }

  private Connection stranger() {
    return from("10.0.0.1");
  }

  private Connection from(String host) {
    open.add(new Connection(Defaults.BUDGET.newAccount(), host));
    return open.get(open.size() - 1);
  }
}
