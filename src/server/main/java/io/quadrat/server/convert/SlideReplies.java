package io.quadrat.server.convert;

import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Slide;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.index.walk.Walked;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.Walks;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;

/** Where characters got to, as messages. */
public final class SlideReplies {
  private SlideReplies() {}

  static void describe(QueryResult.Builder result, Slide.Outcome outcome, Axes axes) {
    result.setMotion(axes.write(outcome.motion())).setCrushed(outcome.crushed());
    Slide.Ground ground = outcome.ground();
    if (ground != null) {
      result
          .setGrounded(true)
          .setGround(ground.id())
          .setGroundKey(ground.key())
          .setGroundNormal(axes.write(ground.normal()));
    }
  }

  /** One message for each of a step's lists of walks. */
  public static List<io.quadrat.v1.Walked> walked(
      StepRequest step, List<Walked> all, WorldSettings world) {
    List<io.quadrat.v1.Walked> messages = new ArrayList<>(step.getWalksCount());
    int from = 0;
    for (Walks walks : step.getWalksList()) {
      int to = from + SlideReader.count(walks);
      messages.add(walked(all.subList(from, to), step.getWithKeys(), world));
      from = to;
    }
    return messages;
  }

  private static io.quadrat.v1.Walked walked(
      List<Walked> all, boolean withKeys, WorldSettings world) {
    io.quadrat.v1.Walked.Builder message = io.quadrat.v1.Walked.newBuilder();
    for (Walked walked : all) {
      Slide.Ground ground = walked.ground();
      message
          .addGrounded(ground != null)
          .addCrushed(walked.crushed())
          .addGround(ground == null ? 0 : ground.id());
      write(walked.to(), world, message::addTo);
      write(ground == null ? Vec.ZERO : ground.normal(), world, message::addGroundNormals);
    }
    List<String> keys =
        withKeys
            ? all.stream()
                .map(walked -> walked.ground() == null ? "" : walked.ground().key())
                .toList()
            : List.of();
    if (keys.stream().anyMatch(key -> !key.isEmpty())) {
      message.addAllGroundKeys(keys);
    }
    return message.build();
  }

  /** Adding 0 turns -0 into 0. */
  private static void write(Vec own, WorldSettings world, DoubleConsumer numbers) {
    Vec vector = new Axes(world.yUp()).swap(own);
    numbers.accept(vector.x() + 0.0);
    numbers.accept(vector.y() + 0.0);
    if (world.dimensions() == 3) {
      numbers.accept(vector.z() + 0.0);
    }
  }
}
