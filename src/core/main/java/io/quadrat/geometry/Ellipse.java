package io.quadrat.geometry;

/**
 * A cheap stand-in for a round region. With d = squeeze dx² + dy² from the centre, a point is
 * surely in the region if d is below the one bound, and surely not if it is above the other.
 */
public record Ellipse(double x, double y, double squeeze, double surelyIn, double surelyOut) {}
