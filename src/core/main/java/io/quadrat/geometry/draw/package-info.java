/** Shapes as the points, lines and polygons that maps draw. */
package io.quadrat.geometry.draw;
