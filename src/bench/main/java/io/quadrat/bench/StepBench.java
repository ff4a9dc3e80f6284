package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.formats.Words;
import io.quadrat.index.contact.Contact;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.index.strtree.STRtree;

/** A step that moves 100,000 circles and returns their contact changes, beside JTS in process. */
final class StepBench {
  private static final int CIRCLES = 100_000;
  private static final double SIDE = 10_000;
  private static final double RADIUS = 5;
  private static final int WARM_UP = 60;
  private static final int TICKS = 60;

  private StepBench() {}

  static void run(Bench bench) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    double[] xy = random.doubles(2 * CIRCLES, 500, SIDE - 500).toArray();
    long[] ids = LongStream.range(0, CIRCLES).toArray();
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address());
        var stream = quadrat.open(Rpcs.STEP)) {
      quadrat
          .create(
              World.newBuilder()
                  .setName("step")
                  .setBounds(Shapes.bounds(0, 0, SIDE, SIDE))
                  .setDurability(Durability.DURABILITY_RELAXED))
          .put(
              IntStream.range(0, CIRCLES)
                  .mapToObj(
                      id ->
                          Shapes.collider(id, Shapes.circle(xy[2 * id], xy[2 * id + 1], RADIUS))
                              .build())
                  .toList());
      Timings ours = new Timings();
      Timings theirs = new Timings();
      Set<Contact> contacts = new HashSet<>();
      for (int tick = -WARM_UP; tick < TICKS; tick++) {
        Arrays.setAll(xy, i -> xy[i] + random.nextDouble(-2, 2));
        StepRequest request =
            StepRequest.newBuilder()
                .setWorld("step")
                .setChanges(Changes.newBuilder().setMove(Shapes.moves(ids, xy)))
                .setContacts(ContactOptions.getDefaultInstance())
                .build();
        StepResponse response =
            (tick < 0 ? new Timings() : ours)
                .time(
                    () -> {
                      stream.send(request);
                      return stream.next();
                    });
        IntStream.range(0, response.getEnded().getACount())
            .forEach(
                i ->
                    contacts.remove(
                        new Contact(response.getEnded().getA(i), response.getEnded().getB(i))));
        IntStream.range(0, response.getBegan().getACount())
            .forEach(
                i ->
                    contacts.add(
                        new Contact(response.getBegan().getA(i), response.getBegan().getB(i))));
        if (tick % 5 == 0
            && !contacts.equals(
                Set.copyOf((tick < 0 ? new Timings() : theirs).time(() -> pairs(xy))))) {
          throw new IllegalStateException("the contacts differ from those of JTS");
        }
      }
      bench.report(
          "Step (" + Words.count(contacts.size(), "contact") + ")",
          ours,
          "JTS STRtree in process",
          theirs);
    }
  }

  private static List<Contact> pairs(double[] xy) {
    STRtree tree = new STRtree();
    Envelope[] boxes = new Envelope[CIRCLES];
    for (int id = 0; id < CIRCLES; id++) {
      boxes[id] =
          new Envelope(
              xy[2 * id] - RADIUS,
              xy[2 * id] + RADIUS,
              xy[2 * id + 1] - RADIUS,
              xy[2 * id + 1] + RADIUS);
      tree.insert(boxes[id], id);
    }
    List<Contact> pairs = new ArrayList<>();
    IntStream.range(0, CIRCLES)
        .forEach(
            a ->
                tree.query(
                    boxes[a],
                    item -> {
                      int b = (Integer) item;
                      double dx = xy[2 * a] - xy[2 * b];
                      double dy = xy[2 * a + 1] - xy[2 * b + 1];
                      if (a < b && dx * dx + dy * dy <= 4 * RADIUS * RADIUS) {
                        pairs.add(new Contact(a, b));
                      }
                    }));
    return pairs;
  }
}
