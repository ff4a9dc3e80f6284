package io.quadrat.games;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.google.common.collect.Lists;
import io.quadrat.games.Stage.Tick;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Slide;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What a player expects of walking, for every body on every kind of ground. */
@Order(1)
class ControllerTest {
  private static final Forms PLANE = new Forms(true, Vec.ZERO, 1, 0);
  private static final Forms SPACE = new Forms(false, Vec.ZERO, 1, 0);
  private static final double SKIN = 0.01;
  private static final double[] PACES = {0.004, 0.025, 0.25, 1.7};

  static Stream<Arguments> bodies() {
    return Lists.cartesianProduct(List.of(PLANE, SPACE), List.of(Body.values())).stream()
        .map(each -> Arguments.of(each.toArray()));
  }

  static Stream<Arguments> grounds() {
    return Lists.cartesianProduct(
            List.of(PLANE, SPACE), List.of(Body.values()), List.of(Terrain.values()))
        .stream()
        .map(each -> Arguments.of(each.toArray()));
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void noSeamTakesAnyPace(Forms forms, Body body, Terrain terrain) {
    Stage stage = new Stage(forms, terrain.under(forms, Terrain.level(0.5)));
    for (double gap : new double[] {SKIN, 0, -1e-9}) {
      for (double skin : new double[] {SKIN, 0}) {
        Vec motion = heading(forms, 0.4).times(0.13);
        Tick end = stage.end(body.at(forms, 0, gap, 0), slide(motion, skin, 0, 0), 40);
        near(end.total(), motion.times(40).plus(Vec.Y, skin - gap), 1e-5, gap, skin);
        assertThat(end.grounded()).isTrue();
      }
    }
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void itTakesAStepOfExactlyItsHeightAtAnyPaceAndAngle(Forms forms, Body body, Terrain terrain) {
    for (double height : new double[] {0.15, 0.3, 0.302}) {
      Stage stage = new Stage(forms, terrain.under(forms, -9, 0, 0.5, 0, 0.5, height, 9, height));
      for (double pace : PACES) {
        for (double skin : new double[] {SKIN, 0.08}) {
          Vec motion = heading(forms, skin == SKIN ? 0 : Math.toRadians(75)).times(pace);
          int ticks = (int) Math.ceil(1.3 / motion.x());
          List<Tick> way =
              stage.walk(body.at(forms, 0, skin, 0), slide(motion, skin, 0.3, 0), ticks);
          assertThat(way.get(ticks - 1).total().y())
              .as("%s high, at %s, with a skin of %s", height, pace, skin)
              .isCloseTo(height > 0.3 ? 0 : height, within(1e-4));
          assertThat(way.stream().filter(tick -> !tick.grounded()).count())
              .as("ticks in the air: %s high, at %s, with a skin of %s", height, pace, skin)
              .isZero();
          assertThat(
                  way.stream()
                      .mapToDouble(tick -> tick.outcome().motion().across(Vec.Y).length())
                      .max()
                      .orElseThrow())
              .isLessThan(pace + 1e-6);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void aLowKerbMaySlant(Forms forms, Body body, Terrain terrain) {
    Stage stage = new Stage(forms, terrain.under(forms, -9, 0, 0.5, 0, 0.65, 0.28, 9, 0.28));
    for (double pace : PACES) {
      Tick end =
          stage.end(
              body.at(forms, 0, SKIN, 0),
              slide(Vec.X.times(pace), SKIN, 0.3, 0),
              (int) Math.ceil(1.5 / pace));
      assertThat(end.total().y()).as("at %s", pace).isCloseTo(0.28, within(1e-4));
    }
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void itStepsBesideAWall(Forms forms, Body body, Terrain terrain) {
    for (double lean : forms.flat() ? new double[0] : new double[] {0, 0.2, -0.2}) {
      Stage stage = new Stage(forms, terrain.under(forms, -9, 0, 1, 0, 1, 0.2, 9, 0.2));
      stage.add(
          forms.at(new Vec(0, 0, 0.6), -Math.PI / 2).prism(-9, 9, 0, 0, 1, 0, 1, 3, lean, 3), null);
      Tick end =
          stage.end(body.at(forms, -2, SKIN, 0), slide(new Vec(0.1, 0, 0.05), SKIN, 0.3, 0), 50);
      assertThat(end.total().x()).as("leaning by %s", lean).isGreaterThan(4.7);
    }
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void itClimbsGentleSlopesRestsOnThemAndSlidesOffSteepOnes(
      Forms forms, Body body, Terrain terrain) {
    Stage gentle = new Stage(forms, terrain.under(forms, -9, 0, 0.5, 0, 10.5, 9.6, 12, 9.6));
    Vec motion = heading(forms, 0.5).times(0.1);
    Tick top = gentle.end(body.at(forms, 0, SKIN, 0), slide(motion, SKIN, 0, 0), 50);
    assertThat(top.total().y()).isGreaterThan(2);
    near(top.total().across(Vec.Y).unit(), motion.unit(), 1e-6);
    near(top.outcome().ground().normal(), new Vec(-9.6, 10, 0).unit(), 1e-6);
    Form there = body.at(forms, top.total().x(), top.total().y() + SKIN, top.total().z());
    near(gentle.end(there, slide(Vec.ZERO, SKIN, 0.3, 0.3), 100).total(), Vec.ZERO, 1e-6);

    Stage steep = new Stage(forms, terrain.under(forms, -9, 0, 0.5, 0, 10.5, 10.5, 12, 10.5));
    for (double pace : PACES) {
      Slide pushing = slide(Vec.X.times(pace), SKIN, 0.3, 0.3);
      assertThat(steep.end(body.at(forms, 0, SKIN, 0), pushing, 200).total().y())
          .isCloseTo(0, within(1e-4));
      assertThat(steep.end(body.at(forms, 2, 3, 0), pushing, 800).total().y())
          .as("at %s", pace)
          .isCloseTo(SKIN - 3, within(1e-4));
    }
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void steepFacesHoldItTogether(Forms forms, Body body, Terrain terrain) {
    for (double degrees : new double[] {50, 60, 80}) {
      double rise = 4 * Math.tan(Math.toRadians(degrees));
      Stage stage = new Stage(forms, terrain.under(forms, -4, rise, 0, 0, 3, rise));
      List<Tick> way =
          stage.walk(body.at(forms, 0.1, 5, 0), slide(new Vec(0, -0.3, 0), SKIN, 0, 0), 60);
      near(way.get(59).outcome().motion(), Vec.ZERO, 1e-6, degrees);
      near(way.get(59).outcome().ground().normal(), Vec.Y, 1e-6, degrees);
    }
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void snapKeepsItOnRampsAndStairs(Forms forms, Body body, Terrain terrain) {
    double[] stairs =
        IntStream.range(0, 48)
            .mapToDouble(
                i ->
                    i % 2 == 0
                        ? 0.3 * Math.floorDiv(i + 2, 4) - (i == 0 ? 2 : 0) + (i == 46 ? 9 : 0)
                        : -0.18 * Math.floorDiv(i, 4))
            .toArray();
    for (double[] profile : List.of(new double[] {-2, 0, 0.5, 0, 10.5, -2.7, 12, -2.7}, stairs)) {
      Stage stage = new Stage(forms, terrain.under(forms, profile));
      for (double pace : new double[] {0.004, 0.025, 0.25}) {
        for (double step : new double[] {0, 0.3}) {
          List<Tick> way =
              stage.walk(
                  body.at(forms, -0.5, SKIN, 0),
                  slide(Vec.X.times(pace), SKIN, step, 0.3),
                  (int) (3 / pace));
          assertThat(way.stream().filter(tick -> !tick.grounded()).count())
              .as("ticks in the air at %s, with a step of %s", pace, step)
              .isZero();
          assertThat(way.get(way.size() - 1).total().x()).isCloseTo(3, within(0.03));
        }
      }
    }
  }

  @Test
  void deepInAConcaveWallItComesOutAtTheNearestCorner() {
    Stage stage =
        new Stage(
            PLANE, List.of(PLANE.prism(0, 0, -40, 0, 0, 0, 0, -40, 30, -40, 30, 30, -40, 30)));
    for (double x = 0.1; x < 9; x += 1.1) {
      for (double y = 0.1; y < 9; y += 0.9) {
        Vec centre = new Vec(x, y, 0);
        Tick tick =
            stage.end(
                PLANE.capsule(centre, centre, 3),
                new Slide(Vec.ZERO, null, SKIN, 0, 0, 0, false),
                1);
        assertThat(tick.outcome().crushed()).as("at %s", centre).isFalse();
        near(centre.plus(tick.total()), new Vec(-3, -3, 0), 0.1, x, y);
      }
    }
  }

  @Test
  void aPushDoesNotClimbTheCreaseBetweenASteepSlopeAndAWall() {
    Form slope = SPACE.strip(-50, 50, -10, -12, 10, 12);
    Form wall = SPACE.at(new Vec(0, 0, 1), -0.5).block(-30, -30, 0, 30, 30, 1);
    Stage stage = new Stage(SPACE, List.of(slope, wall));
    for (double angle = 0; angle < 2 * Math.PI; angle += 0.2) {
      Slide pushing = slide(heading(SPACE, angle).times(0.3), SKIN, 0, 0);
      List<Tick> way = stage.walk(Body.BALL.at(SPACE, 0, 0.3, 0), pushing, 20);
      assertThat(way).as("toward %s", angle).allMatch(tick -> tick.outcome().motion().y() < 1e-6);
    }
  }

  @Test
  void snapFollowsNoDeeperDrop() {
    for (double drop : new double[] {0.3, 0.302}) {
      Stage stage = new Stage(PLANE, Terrain.TILES.under(PLANE, -2, 0, 0, 0, 0, -drop, 9, -drop));
      Tick tick = stage.end(Body.BOX.at(PLANE, 0, SKIN, 0), slide(Vec.X, SKIN, 0, 0.3), 1);
      assertThat(tick.total().y()).isCloseTo(drop > 0.3 ? -0.02 : -0.3, within(1e-6));
    }
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void sunkInTheGroundItRisesStraightUp(Forms forms, Body body, Terrain terrain) {
    // Where a mesh cuts a mesh, neither has an inside that says which way is out.
    assumeFalse(!forms.flat() && body == Body.HOLLOW && terrain.compareTo(Terrain.SURFACE) >= 0);
    for (double width : new double[] {1, 0.25}) {
      Stage stage = new Stage(forms, terrain.under(forms, Terrain.level(width)));
      for (double depth :
          new double[] {0.05, 0.3, body == Body.BALL || body == Body.COMPOUND ? 0.39 : 0.6}) {
        for (double x : new double[] {0, 0.1, 0.35, 0.5}) {
          Tick tick = stage.end(body.at(forms, x, -depth, 0.2), slide(Vec.ZERO, SKIN, 0, 0), 1);
          near(tick.total(), new Vec(0, depth + SKIN, 0), 1e-5, width, depth, x);
          assertThat(tick.outcome().crushed()).isFalse();
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void withNoRoomItStaysOnItsSideAndIsCrushed(Forms forms, Body body, Terrain terrain) {
    double height = body == Body.BALL ? 0.8 : 1.8;
    for (double pressed : new double[] {0.02, 0.05, 0.3, 0.7}) {
      for (double sole : new double[] {SKIN, 0, -0.01}) {
        Stage stage = new Stage(forms, terrain.under(forms, Terrain.level(1)));
        stage.add(forms.block(-9, height - pressed, -9, 9, 6, 9), null);
        Tick tick = stage.end(body.at(forms, 0.2, sole, 0), slide(Vec.ZERO, SKIN, 0.3, 0.3), 20);
        near(tick.total(), Vec.ZERO, 1e-5, pressed, sole);
        assertThat(tick.outcome().crushed()).isTrue();
      }
    }
  }

  @ParameterizedTest
  @MethodSource("bodies")
  void itPassesAGapThatItJustFitsAtEveryPace(Forms forms, Body body) {
    for (double spare : new double[] {0, 0.005, 0.015}) {
      double side = 0.4 + spare / 2;
      List<Form> shaft = new ArrayList<>();
      for (int y = -4; y < 0; y++) {
        shaft.addAll(
            List.of(
                forms.block(-3, y, -3, -side, y + 1, 3), forms.block(side, y, -3, 3, y + 1, 3)));
      }
      for (double pace : PACES) {
        for (Vec up : new Vec[] {null, Vec.Y}) {
          int ticks = (int) (7 / pace);
          Slide falling = new Slide(new Vec(0, -pace, 0), up, SKIN, Math.PI / 4, 0.3, 0, false);
          Tick end = new Stage(forms, shaft).end(body.at(forms, spare / 4, 0.1, 0), falling, ticks);
          assertThat(end.total().y())
              .as("%s to spare, at %s, up %s", spare, pace, up)
              .isLessThan(-0.9 * pace * ticks);
          assertThat(end.outcome().crushed()).isFalse();
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("bodies")
  void itWalksUnderACeilingThatItJustFits(Forms forms, Body body) {
    for (double spare : new double[] {0, 0.005, 0.015}) {
      double top = (body == Body.BALL ? 0.8 : 1.8) + spare;
      Stage stage = new Stage(forms, Terrain.TILES.under(forms, Terrain.level(1)));
      IntStream.range(-2, 9).forEach(x -> stage.add(forms.block(x, top, -9, x + 1, 4, 9), null));
      for (double pace : PACES) {
        int ticks = (int) (4 / pace);
        Tick end =
            stage.end(body.at(forms, 0, 0, 0), slide(Vec.X.times(pace), SKIN, 0.3, 0.3), ticks);
        assertThat(end.total().x())
            .as("%s to spare, at %s", spare, pace)
            .isCloseTo(pace * ticks, within(0.04));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void pushedIntoAnyCornerItRests(Forms forms, Body body, Terrain terrain) {
    for (double degrees : new double[] {170, 120, 90, 30}) {
      double rise = 6 / Math.tan(Math.toRadians(degrees / 2));
      Stage stage = new Stage(forms, terrain.under(forms, -6, rise, 0, 0, 6, rise));
      Slide topDown = new Slide(new Vec(0.003, -0.2, 0), null, SKIN, 0, 0, 0, false);
      List<Tick> way = stage.walk(body.at(forms, 0.03, 3, 0), topDown, 40);
      way.subList(30, 40).forEach(tick -> near(tick.outcome().motion(), Vec.ZERO, 1e-6, degrees));
    }
  }

  @ParameterizedTest
  @MethodSource("bodies")
  void noSpeedTakesItThroughAThinWall(Forms forms, Body body) {
    Stage stage = new Stage(forms, List.of(forms.strip(-1e3, 1e3, 500, -1e3, 500, 1e3)));
    for (double speed = 1e3; speed < 1e16; speed *= 1e3) {
      Slide topDown = new Slide(Vec.X.times(speed), null, SKIN, 0, 0, 0, false);
      near(
          stage.end(body.at(forms, 0, 0, 0), topDown, 2).total(),
          new Vec(499.59, 0, 0),
          1e-5,
          speed);
      Slide bare = new Slide(Vec.X.times(speed), null, 0, 0, 0, 0, false);
      assertThat(stage.end(forms.capsule(Vec.ZERO, Vec.ZERO, 0), bare, 3).total().x())
          .isBetween(499.0, 500 - 1e-12);
    }
  }

  @ParameterizedTest
  @MethodSource("grounds")
  void aOneWayPlatformHoldsOnlyWhatComesFromAbove(Forms forms, Body body, Terrain terrain) {
    Stage stage = new Stage(forms, List.of());
    terrain.under(forms, Terrain.level(1)).forEach(form -> stage.add(form, Vec.Y));
    Vec down = new Vec(0.11, -0.2, 0);
    Tick landed = stage.end(body.at(forms, 0, 1, 0), slide(down, SKIN, 0, 0), 20);
    near(landed.total(), new Vec(2.2, SKIN - 1, 0), 1e-5);
    assertThat(landed.grounded()).isTrue();
    near(
        stage.end(body.at(forms, 0, 0, 0), slide(down, SKIN, 0, 0), 20).total(),
        new Vec(2.2, SKIN, 0),
        1e-5);
    near(
        stage.end(body.at(forms, 0, -3, 0), slide(new Vec(0.11, 0.25, 0), SKIN, 0, 0), 20).total(),
        new Vec(2.2, 4.6, 0),
        1e-5);
    near(
        stage.end(body.at(forms, 0, -0.3, 0), slide(down, SKIN, 0, 0), 20).total(),
        new Vec(2.2, -4.4, 0),
        1e-5);
    Slide dropping = new Slide(down, Vec.Y, SKIN, Math.PI / 4, 0, 0.3, true);
    near(stage.end(body.at(forms, 0, SKIN, 0), dropping, 20).total(), down.times(20), 1e-5);
  }

  /** With a little gravity. */
  private static Slide slide(Vec motion, double skin, double step, double snap) {
    return new Slide(motion.plus(Vec.Y, -0.02), Vec.Y, skin, Math.PI / 4, step, snap, false);
  }

  /** On the plane there is only one. */
  private static Vec heading(Forms forms, double angle) {
    return forms.flat() ? Vec.X : new Vec(Math.cos(angle), 0, Math.sin(angle));
  }

  private static void near(Vec found, Vec right, double slack, double... given) {
    assertThat(found.minus(right).length())
        .as("%s in place of %s, given %s", found, right, Arrays.toString(given))
        .isLessThanOrEqualTo(slack);
  }
}
