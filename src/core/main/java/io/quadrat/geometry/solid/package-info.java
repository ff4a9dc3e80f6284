/** The convex shapes of space, where z is always up, and the routines for a pair of them. */
package io.quadrat.geometry.solid;
