package io.quadrat.games;

import io.quadrat.geometry.Vec;
import io.quadrat.v1.Slide;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Checks, after each tick in a room, that no character has broken the rules of walking. */
final class Referee {
  /** How many ticks of a steady push are looked at for shaking. */
  private static final int WATCHED = 30;

  final List<String> fouls = new ArrayList<>();

  /** How often each thing has happened, to show that a game was worth checking. */
  final Map<String, Integer> seen = new TreeMap<>();

  private final Map<Long, List<Vec>> trails = new HashMap<>();

  /** A player before a tick. */
  record Before(Form form, boolean grounded, boolean crushed) {}

  void check(int tick, Room room, List<Player> players, List<Before> befores) {
    List<Form> machines = room.machines.stream().map(machine -> machine.form(tick)).toList();
    for (int i = 0; i < players.size(); i++) {
      new Case(tick, room, machines, players, befores, players.get(i), befores.get(i)).check();
    }
  }

  private final class Case {
    private final int tick;
    private final Room room;
    private final List<Form> machines;
    private final List<Player> players;
    private final Player player;
    private final Before before;
    private final Slide settings;
    private final Vec moved;
    private final double hair;

    /** The players beside it, both before and after the tick. */
    private final List<Form> others = new ArrayList<>();

    Case(
        int tick,
        Room room,
        List<Form> machines,
        List<Player> players,
        List<Before> befores,
        Player player,
        Before before) {
      this.tick = tick;
      this.room = room;
      this.machines = machines;
      this.players = players;
      this.player = player;
      this.before = before;
      settings = player.settings;
      moved = player.form.centre().minus(before.form.centre());
      hair = 1e-5 * room.forms.unit();
      double beside = room.forms.unit() + moved.length();
      for (int i = 0; i < players.size(); i++) {
        for (Form form : List.of(players.get(i).form, befores.get(i).form)) {
          if (players.get(i).id != player.id && form.isNear(player.form, beside)) {
            others.add(form);
          }
        }
      }
    }

    void check() {
      count("walks", true);
      count("grounded", player.grounded);
      count("crushed", player.crushed);
      require(room.holds(player.form.centre()), "has left the room");
      checkOverlaps();
      checkCrossings();
      checkGround();
      boolean alone = !isNearMachine(before.form) && !isNearMachine(player.form);
      count("beside a machine", !alone);
      if (alone) {
        checkPace();
      }
      checkRest(
          alone
              && others.stream().noneMatch(other -> other.isNear(player.form, room.forms.unit())));
    }

    private void checkOverlaps() {
      require(gap(player.form, room.fixed, hair) > 0, "is in something fixed");
      double gap = gap(player.form, machines, hair);
      require(player.crushed || gap > -hair, "is in a machine, and not crushed");
      for (Player other : players) {
        if (other.id != player.id) {
          double between = gap(player.form, List.of(other.form), hair);
          require(
              player.crushed || other.crushed || between > -hair,
              "is in player " + other.id + ", and neither is crushed");
          gap = Math.min(gap, between);
        }
      }
      require(!player.crushed || gap < hair || isOverrun(), "is crushed by nothing");
    }

    /** A line through a face, further from its rim than the body could have gone round. */
    private void checkCrossings() {
      double way = player.wish.length() + 2 * (settings.getStepHeight() + settings.getSnap());
      for (Form form : room.fixed) {
        require(
            !crosses(heart(before.form), form, Math.max(way, moved.length())),
            "has crossed something fixed");
      }
      for (int i = 0; i < machines.size() && !before.crushed && !player.crushed; i++) {
        Vec from = room.machines.get(i).carry(heart(before.form), tick);
        require(
            !crosses(from, machines.get(i), way + from.minus(heart(player.form)).length()),
            "has crossed a machine");
      }
    }

    /** Whether a machine beside it is fast enough to have gone right through it. */
    private boolean isOverrun() {
      Vec size = player.form.high().minus(player.form.low());
      double width =
          Math.min(Math.min(size.x(), size.y()), room.forms.flat() ? size.x() : size.z());
      return isNearMachine(before.form, width);
    }

    /** A point inside a body. A compound's centre may be between its legs. */
    private Vec heart(Form body) {
      double above = body.shape().hasCompound() ? 0.8 * (body.high().y() - body.centre().y()) : 0;
      return body.centre().plus(Vec.Y, above);
    }

    private boolean crosses(Vec from, Form form, double way) {
      Vec to = heart(player.form);
      if (!Facet.boxesWithin(
          Facet.least(from, to), Facet.most(from, to), form.low(), form.high(), 0)) {
        return false;
      }
      for (Facet facet : form.facets()) {
        Vec point = facet.pierced(from, to, room.forms.flat());
        if (point != null && facet.toRim(point) > way) {
          return true;
        }
      }
      return false;
    }

    private void checkGround() {
      double reach = 3 * settings.getSkin() + hair;
      if (player.grounded && !player.crushed && others.isEmpty()) {
        require(
            Stream.of(room.fixed, machines, room.oneWay)
                .flatMap(List::stream)
                .anyMatch(form -> player.form.isWithin(form, reach)),
            "is grounded in the air");
      }
    }

    /**
     * Unless it is freed, it goes no further than it was asked. Steps and snapping add only height.
     */
    private void checkPace() {
      Vec wish = player.wish;
      double asked = wish.length() + hair;
      double flat = moved.across(Vec.Y).length();
      boolean walked = before.grounded && player.grounded && wish.y() <= 0 && settings.hasUp();
      boolean onlyHeight = flat <= (walked ? wish.across(Vec.Y).length() + hair : asked);
      boolean stepped = moved.y() > 0 && settings.getStepHeight() > 0;
      boolean snapped =
          moved.y() < 0 && settings.getSnap() > 0 && moved.y() >= -settings.getSnap() - asked;
      count("steps", walked && moved.y() > asked);
      count("snaps", walked && moved.y() < -asked);
      require(
          moved.length() <= asked || (onlyHeight && (stepped || snapped)) || wasFreed(),
          "has gone too far");
    }

    private boolean wasFreed() {
      double skin = settings.getSkin() + hair / 8;
      double gap =
          Math.min(
              gap(before.form, room.fixed, skin),
              Math.min(gap(before.form, room.oneWay, skin), gap(before.form, others, skin)));
      double allowed =
          player.wish.length()
              + settings.getStepHeight()
              + settings.getSnap()
              + 3 * (skin + (gap > 0 ? 0 : before.form.size()));
      return (gap < settings.getSkin() || gap < hair / 8 || isShoved())
          && (moved.length() <= allowed || isShoved());
    }

    /** Whether a machine may have pushed a neighbour into it. */
    private boolean isShoved() {
      return others.stream()
          .anyMatch(other -> other.isNear(before.form, room.forms.unit()) && isNearMachine(other));
    }

    private void checkRest(boolean undisturbed) {
      List<Vec> trail = trails.computeIfAbsent(player.id, id -> new ArrayList<>());
      if (!undisturbed || player.steady < WATCHED) {
        trail.clear();
        return;
      }
      trail.add(player.form.centre());
      if (trail.size() == WATCHED) {
        double way = 0;
        for (int i = 1; i < WATCHED; i++) {
          way += trail.get(i).minus(trail.get(i - 1)).length();
        }
        double gained = trail.get(WATCHED - 1).minus(trail.get(0)).length();
        count("rests", way < hair);
        require(
            way <= 8 * gained + 10 * WATCHED * hair,
            "shakes: " + trail.subList(WATCHED - 6, WATCHED));
        trail.clear();
      }
    }

    private boolean isNearMachine(Form form) {
      return isNearMachine(form, 0);
    }

    private boolean isNearMachine(Form form, double leastStride) {
      for (int i = 0; i < machines.size(); i++) {
        Machine machine = room.machines.get(i);
        double stride =
            2 * machine.stroke().length() / machine.period()
                + Math.abs(machine.spin()) * machine.home().size();
        if (stride >= leastStride
            && form.isNear(machines.get(i), stride + 3 * settings.getSkin() + hair)) {
          return true;
        }
      }
      return false;
    }

    /** An overlap of bodies with no radius has no depth here, so it counts as a deep one. */
    private double gap(Form body, List<Form> forms, double reach) {
      double least = reach;
      for (Form form : forms) {
        if (body.isNear(form, reach)) {
          double gap = body.gap(form, least);
          boolean inside =
              Math.abs(gap) < 1e-6 * hair
                  ? isInside(body, form)
                  : gap > hair / 10 && body.nests(form, room.forms.flat());
          least = Math.min(least, inside ? -body.size() : gap);
        }
      }
      return least;
    }

    /** Tells an overlap from a touch. */
    private boolean isInside(Form body, Form form) {
      for (Vec axis : room.forms.flat() ? List.of(Vec.X, Vec.Y) : List.of(Vec.X, Vec.Y, Vec.Z)) {
        for (double by : new double[] {hair, -hair}) {
          if (body.movedTo(body.centre().plus(axis, by)).gap(form, hair) > 1e-6 * hair) {
            return false;
          }
        }
      }
      return true;
    }

    private void count(String what, boolean happened) {
      if (happened) {
        seen.merge(what, 1, Integer::sum);
      }
    }

    private void require(boolean holds, String foul) {
      if (!holds) {
        double per = 1 / room.forms.unit();
        fouls.add(
            "tick %d: player %d %s. In units of the room, it was asked to go %s, and went %s. %s %s"
                .formatted(
                    tick,
                    player.id,
                    foul,
                    player.wish.times(per),
                    moved.times(per),
                    player.body.shape().getKindCase(),
                    settings.toString().replaceAll("\\s+", " ")));
      }
    }
  }
}
