package io.quadrat.grid.core;

import java.util.Collection;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The version of all that nodes say to each other. A release that changes any of it raises this by
 * one, and still understands, and speaks to, the version before.
 */
public final class ProtocolVersion {
  /** It has patches, groups, one-way colliders, copies, worlds in memory, and feeds. */
  public static final int OF_1_2 = 3;

  public static final int CURRENT = OF_1_2;

  /** Release 1.0 states no version, and its messages have no schema. It serves only with itself. */
  public static final int UNSTATED = 1;

  private static final Pattern ROLE = Pattern.compile("protocol-(\\d{1,9})");

  private ProtocolVersion() {}

  /** The cluster role by which a node states its version. */
  public static String role(int version) {
    return "protocol-" + version;
  }

  public static int ofRoles(Collection<String> roles) {
    return roles.stream()
        .map(ROLE::matcher)
        .filter(Matcher::matches)
        .mapToInt(role -> Integer.parseInt(role.group(1)))
        .max()
        .orElse(UNSTATED);
  }

  public static boolean serveTogether(int one, int other) {
    return one == other || (Math.min(one, other) > UNSTATED && Math.abs(one - other) == 1);
  }

  /**
   * For a feature that has to wait for an older node. Each release has raised the version by one.
   */
  public static Refusal tooOld(String feature, int theirs, String where) {
    return Refusal.precondition(
        "cannot use "
            + feature
            + " while a node of Quadrat 1."
            + (theirs - 1)
            + " (protocol version "
            + theirs
            + ") "
            + where
            + "; upgrade every node first");
  }

  /** Why a node must stay out, and what to do, given the version of those that are running. */
  public static String advice(int theirs) {
    String clash =
        theirs == UNSTATED
            ? "nodes of Quadrat 1.0 are running, and this release cannot serve beside them"
            : "nodes with protocol version "
                + theirs
                + " are running, and this one has version "
                + CURRENT;
    String remedy =
        theirs == UNSTATED
            ? "To upgrade, stop all of them, then start the new nodes. To call the update off, go back to 1.0"
            : "Only two releases in a row serve together: roll through each release in turn, or stop all nodes first";
    return clash + ". This node stays out, and has changed nothing. " + remedy;
  }
}
