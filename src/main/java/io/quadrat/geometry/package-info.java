/** Shapes, exact tests, distances and the sphere. All values are immutable. */
package io.quadrat.geometry;
