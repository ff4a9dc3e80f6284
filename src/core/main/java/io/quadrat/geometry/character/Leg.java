package io.quadrat.geometry.character;

import io.quadrat.geometry.Vec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One straight part of a body's way.
 *
 * @param motion what the contacts leave of its wish
 * @param share how much of that it makes
 * @param contacts what was in its way at the start
 * @param stop what ends it early
 */
record Leg(Vec motion, double share, List<Contact> contacts, @Nullable Contact stop) {
  private static final int MOST_CONTACTS = 12;

  /** Collects what stops the body at once, until the steering finds a motion that all allow. */
  static Leg find(
      Probe probe,
      Vec at,
      Function<List<Contact>, Vec> steering,
      Probe.Margin margin,
      BiPredicate<Contact, Vec> stops) {
    List<Contact> contacts = new ArrayList<>(2);
    while (contacts.size() < MOST_CONTACTS) {
      Vec motion = steering.apply(contacts);
      if (!contacts.isEmpty() && motion.length() <= probe.slack) {
        break;
      }
      Contact hit = probe.cast(at, motion, margin, stops);
      if (hit == null || hit.share() > 0) {
        return new Leg(motion, hit == null ? 1 : hit.share(), contacts, hit);
      }
      contacts.add(hit);
    }
    return new Leg(Vec.ZERO, 0, contacts, null);
  }

  /**
   * A leg that keeps the skin, except where that alone would stop the body: at a sharp corner that
   * it just clears, and in a gap that it just fits.
   */
  static Leg toward(Probe probe, Vec at, Vec wish, Steering steering) {
    Function<List<Contact>, Vec> steered =
        contacts -> contacts.isEmpty() ? wish : steering.steer(wish, contacts);
    Leg roomy =
        find(
            probe,
            at,
            steered,
            probe.usual(),
            (contact, way) ->
                !probe.isAtCorner(contact, at, way) || !probe.clears(contact, at, way));
    if (roomy.motion.dot(wish) >= wish.dot(wish) / 4) {
      return roomy;
    }
    Leg tight =
        find(probe, at, steered, probe.usual(), (contact, way) -> !probe.clears(contact, at, way));
    return tight.motion.dot(wish) > 2 * roomy.motion.dot(wish) + probe.hair * wish.length()
        ? tight
        : roomy;
  }

  /** What becomes of a wish among contacts. */
  interface Steering {
    Vec steer(Vec wish, List<Contact> contacts);
  }

  Vec moved() {
    return motion.times(share);
  }

  boolean isStuck() {
    return share == 0;
  }
}
