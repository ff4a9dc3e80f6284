package io.quadrat.server.convert;

import io.quadrat.geometry.character.Slide;
import io.quadrat.v1.QueryResult;

/** Where characters got to, as messages. */
public final class SlideReplies {
  private SlideReplies() {}

  static void describe(QueryResult.Builder result, Slide.Outcome outcome, Axes axes) {
    result.setMotion(axes.write(outcome.motion())).setGrounded(outcome.grounded());
  }
}
