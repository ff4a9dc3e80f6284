/**
 * Shapes, and exact questions about them. This package has what all spaces share; plane, solid and
 * globe have the shapes of each and the routines for their convex pairs; parts has shapes of many
 * pieces; and query picks the routine for any pair.
 */
package io.quadrat.geometry;
