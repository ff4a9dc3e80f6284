/**
 * A character controller, for the plane and for space alike.
 *
 * <p>It rests on one fact. Between two convex pieces lies a plane, and a motion that keeps to its
 * side of that plane cannot take one piece deeper into the other. {@code Probe} lets no other
 * motion through, so nothing that is built on it can cross a surface.
 */
package io.quadrat.geometry.character;
