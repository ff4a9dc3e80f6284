package io.quadrat.geometry.character;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.query.Penetrations;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What a body is in at a place.
 *
 * @param rings the obstacles whose edges would push it further inside, or not at all
 * @param exit the motion that takes it over the nearest edge of the first of those, or zero
 * @param depth of the deepest
 */
record Overlap(Vec at, List<Contact> contacts, List<Obstacle> rings, Vec exit, double depth) {
  /** Among the obstacles that count. */
  static Overlap find(Probe probe, Vec at, Predicate<Obstacle> counts) {
    List<Contact> contacts = probe.near(at, probe.deepestTouch());
    contacts.removeIf(contact -> !counts.test(contact.obstacle()));
    List<Obstacle> rings = new ArrayList<>(0);
    List<Vec> exits = new ArrayList<>(0);
    for (Obstacle obstacle : probe.enclosing(at)) {
      if (counts.test(obstacle)) {
        Penetration way = Penetrations.of(probe.body.shifted(at), obstacle.shape());
        rings.add(obstacle);
        exits.add(way.normal().times(way.depth()));
      }
    }
    double depth = 0;
    for (Contact contact : contacts) {
      depth = Math.max(depth, -contact.gap());
      if (!rings.contains(contact.obstacle()) && facesInward(probe, contact)) {
        Vec normal = contact.normal();
        rings.add(contact.obstacle());
        exits.add(normal.times(-Extent.across(probe.body, normal) - contact.gap()));
      }
    }
    for (Vec exit : exits) {
      depth = Math.max(depth, exit.length());
    }
    return new Overlap(at, contacts, rings, exits.isEmpty() ? Vec.ZERO : exits.get(0), depth);
  }

  private static boolean facesInward(Probe probe, Contact contact) {
    if (!(contact.obstacle().shape() instanceof Composite rings) || !rings.figure().hasInside()) {
      return false;
    }
    Vec beside = probe.body.centre().plus(contact.point()).plus(contact.normal(), probe.leastGap());
    return rings.encloses(beside.x(), beside.y());
  }

  boolean isNone() {
    return contacts.isEmpty() && rings.isEmpty();
  }

  /** Tells the pairs of those pieces and rings, with any piece of the body. */
  Predicate<Pair> inside() {
    Set<Piece> pieces = new HashSet<>();
    contacts.forEach(contact -> pieces.add(contact.pair().fixed));
    return pair -> pieces.contains(pair.fixed) || rings.contains(pair.obstacle);
  }
}
