package io.quadrat.faults;

import com.google.common.util.concurrent.Uninterruptibles;
import io.quadrat.testing.Waits;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.time.Duration;

/** The faults. Each returns once its node serves again. Several may run at once. */
record Faults(Rig rig, Workload load) {
  void kill(int node) throws IOException {
    rig.kill(node);
    load.awaitProgress();
    rig.revive(node);
  }

  /** The node wakes with cells that may be out of date, and with callers waiting on it. */
  void pause(int node, Duration time) throws Exception {
    rig.signal("STOP", node);
    Uninterruptibles.sleepUninterruptibly(time);
    rig.signal("CONT", node);
    rig.revive(node);
  }

  /**
   * Clients and the database still reach the node that is cut off. If it is expelled, it is started
   * again inside the partition.
   */
  void partition(int node, Duration time) throws IOException {
    rig.network.isolate(node);
    for (Deadline end = Deadline.after(time); !end.hasPassed(); ) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(100));
      if (!rig.isAlive(node)) {
        rig.running.remove((Integer) node);
        rig.launch(node);
      }
    }
    rig.network.heal(node);
    rig.revive(node);
  }

  void restartDatabase(Duration down) {
    rig.postgres.stop();
    Uninterruptibles.sleepUninterruptibly(down);
    rig.postgres.start();
    load.awaitProgress();
  }

  void restartGently(int node) throws IOException {
    rig.stop(node);
    rig.revive(node);
  }

  void awaitCalm() {
    Waits.await("the cluster is whole", rig::isWhole);
    load.awaitProgress();
  }
}
