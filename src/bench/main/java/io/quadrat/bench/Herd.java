package io.quadrat.bench;

import io.quadrat.client.Duplex;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.index.contact.Contact;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.World;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Colliders with ids from 0 that all move a little in each step. Equal homes give equal moves. */
final class Herd implements Contest.Work, AutoCloseable {
  /** Each step starts from this request. */
  final StepRequest.Builder settings;

  final double[] xy;
  private final Set<Contact> contacts = new HashSet<>();
  private final Duplex<StepRequest, StepResponse> stream;
  private final UnaryOperator<double[]> placing;
  private final double stride;
  private final long[] ids;
  private final SplittableRandom random = new SplittableRandom(7);
  private StepRequest request = StepRequest.getDefaultInstance();
  private StepResponse response = StepResponse.getDefaultInstance();
  private int ticks;
  private boolean observing;

  /** Placing turns places on the ground into the coordinates of a move. */
  Herd(
      Quadrat quadrat,
      WorldClient world,
      Collider.Builder member,
      double[] homes,
      double stride,
      UnaryOperator<double[]> placing) {
    this.placing = placing;
    this.stride = stride;
    xy = homes.clone();
    ids = LongStream.range(0, homes.length / 2).toArray();
    world.move(Shapes.moves(ids, placing.apply(xy)).setCreate(member.clone().clearId()));
    settings =
        StepRequest.newBuilder()
            .setWorld(world.name())
            .setContacts(ContactOptions.getDefaultInstance());
    stream = quadrat.open(Rpcs.STEP);
  }

  /** From now on it sends fixes with their times, and asks for no contacts. */
  Herd observing() {
    observing = true;
    settings.clearContacts();
    return this;
  }

  @Override
  public void prepare() {
    contacts();
    Arrays.setAll(xy, i -> xy[i] + random.nextDouble(-stride, stride));
    Changes.Builder changes = Changes.newBuilder().setMove(Shapes.moves(ids, placing.apply(xy)));
    ticks++;
    if (observing) {
      changes.getMoveBuilder().addAllObserved(Collections.nCopies(ids.length, 1.7e9 + ticks));
    }
    request =
        settings
            .setChanges(settings.getChanges().hasTime() ? changes.setTime(ticks) : changes)
            .build();
  }

  @Override
  public void run() {
    stream.send(request);
    response = stream.next();
  }

  /** The time of the last step, if the settings have one. */
  int ticks() {
    return ticks;
  }

  Pairs passed() {
    return response.getPassed();
  }

  Set<Contact> contacts() {
    list(response.getEnded()).forEach(contacts::remove);
    contacts.addAll(list(response.getBegan()));
    response = response.toBuilder().clearBegan().clearEnded().build();
    return contacts;
  }

  static List<Contact> list(Pairs pairs) {
    return IntStream.range(0, pairs.getACount())
        .mapToObj(i -> new Contact(pairs.getA(i), pairs.getB(i)))
        .toList();
  }

  /** A relaxed planar world, from 0 to a side. */
  static World.Builder square(String name, double side) {
    return World.newBuilder()
        .setName(name)
        .setBounds(Shapes.bounds(0, 0, side, side))
        .setDurability(Durability.DURABILITY_RELAXED);
  }

  @Override
  public void close() {
    stream.close();
  }
}
