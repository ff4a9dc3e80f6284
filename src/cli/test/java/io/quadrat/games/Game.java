package io.quadrat.games;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.collider;

import com.google.common.primitives.Doubles;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.geometry.Vec;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Moves;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.Walked;
import io.quadrat.v1.World;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/**
 * A seeded game of crowded rooms, on the plane or in space, at some scale and far from the origin.
 */
final class Game {
  final Referee referee = new Referee();

  private final Random random;
  private final Forms forms;
  private final Map<Room, List<Player>> rooms = new LinkedHashMap<>();
  private long ids;

  /** The model is triangles within a unit cube, which each room then has, or empty. */
  Game(long seed, int roomCount, List<Vec> model) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    boolean flat = model.isEmpty() && seed % 3 == 0;
    double unit = random.nextBoolean() ? 1 : Math.exp(random.nextDouble(-4, 5));
    double far = random.nextBoolean() ? 0 : 1e4 * unit * random.nextGaussian();
    forms = new Forms(flat, new Vec(far, far / 3, flat ? 0 : -far), unit, 0);
    for (int i = 0; i < roomCount; i++) {
      Room room = new Room(forms.at(new Vec(30 * i, 0, 0), 0), random, () -> ids++, model);
      List<Player> players = new ArrayList<>();
      for (int count = flat ? 8 : 16; count > 0; count--) {
        spawn(room, players);
      }
      rooms.put(room, players);
    }
  }

  /** Plays on a world with cells of a depth, and gives where all have ended. */
  List<Vec> play(Quadrat cluster, int depth, int ticks) {
    WorldClient world = cluster.create(settings(depth));
    world.put(colliders());
    try (Stepper stepper = world.stepper()) {
      for (int tick = 1; tick <= ticks && referee.fouls.size() < 10; tick++) {
        StepResponse reply = stepper.step(request(tick));
        take(tick, reply.getWalkedList());
      }
    }
    world.delete();
    return players().map(player -> player.form.centre()).toList();
  }

  World.Builder settings(int depth) {
    Vec low = forms.place(new Vec(-9, -9, -9));
    Vec high = forms.place(new Vec(30 * rooms.size(), 20, 20));
    World.Builder world =
        Nodes.square().setDepth(depth).setDurability(Durability.DURABILITY_RELAXED);
    return forms.flat()
        ? world.setBounds(bounds(low.x(), low.y(), high.x(), high.y()))
        : world
            .setBounds(bounds(low.x(), low.z(), high.x(), high.z()))
            .setDimensions(3)
            .setUpAxis(UpAxis.UP_AXIS_Y);
  }

  List<Collider> colliders() {
    List<Collider> all = new ArrayList<>();
    players().forEach(player -> all.add(collider(player.id, player.body.shape()).build()));
    long id = ids;
    for (Room room : rooms.keySet()) {
      room.machines.forEach(
          machine -> all.add(collider(machine.id(), machine.home().shape()).build()));
      for (Form form : room.fixed) {
        all.add(collider(id++, form.shape()).build());
      }
      for (Form form : room.oneWay) {
        all.add(collider(id++, form.shape()).setOneWay(Forms.vector(Vec.Y)).build());
      }
    }
    return all;
  }

  StepRequest.Builder request(int tick) {
    StepRequest.Builder step = StepRequest.newBuilder();
    Moves.Builder moves = step.getChangesBuilder().getMoveBuilder();
    for (Machine machine :
        rooms.keySet().stream().flatMap(room -> room.machines.stream()).toList()) {
      double angle = machine.spin() * tick;
      moves.addIds(machine.id()).addAllXy(numbers(machine.centre(tick)));
      if (forms.flat()) {
        moves.addRotations(angle);
      } else {
        moves.addAllOrientations(List.of(0.0, Math.sin(angle / 2), 0.0, Math.cos(angle / 2)));
      }
    }
    for (Player player : players().toList()) {
      player.decide(random);
      step.addWalksBuilder()
          .addIds(player.id)
          .addAllFrom(numbers(player.form.centre()))
          .addAllMotions(numbers(player.wish))
          .setSettings(player.settings);
    }
    return step;
  }

  void take(int tick, List<Walked> all) {
    int place = 0;
    for (Map.Entry<Room, List<Player>> room : rooms.entrySet()) {
      List<Referee.Before> befores = new ArrayList<>();
      for (Player player : room.getValue()) {
        Walked walked = all.get(place++);
        befores.add(new Referee.Before(player.form, player.grounded, player.crushed));
        Vec to = new Vec(walked.getTo(0), walked.getTo(1), forms.flat() ? 0 : walked.getTo(2));
        Form moved = player.body.movedTo(to);
        player.form =
            new Form(moved.shape(), to, moved.facets(), moved.closed(), moved.low(), moved.high());
        player.grounded = walked.getGrounded(0);
        player.crushed = walked.getCrushed(0);
      }
      referee.check(tick, room.getKey(), room.getValue(), befores);
    }
  }

  private void spawn(Room room, List<Player> players) {
    List<Form> taken = new ArrayList<>(room.fixed);
    room.machines.forEach(machine -> taken.add(machine.home()));
    players.forEach(player -> taken.add(player.form));
    double clear = 0.1 * forms.unit();
    for (int tries = 0; tries < 50; tries++) {
      Form body =
          Player.anyBody(
              room.forms.at(room.anywhere(random.nextDouble(1.5, 5)), random.nextInt(3) * 0.6),
              random);
      if (taken.stream()
          .allMatch(form -> body.gap(form, clear) >= clear && !body.nests(form, forms.flat()))) {
        players.add(new Player(ids++, room, body, random));
        return;
      }
    }
  }

  private Stream<Player> players() {
    return rooms.values().stream().flatMap(List::stream);
  }

  private List<Double> numbers(Vec vector) {
    return Doubles.asList(forms.numbers(List.of(vector)));
  }
}
