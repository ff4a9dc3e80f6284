/** The convex shapes of the plane, and the routines for a pair of them. */
package io.quadrat.geometry.plane;
