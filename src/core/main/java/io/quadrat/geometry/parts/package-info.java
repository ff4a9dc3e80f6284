/** Shapes of many convex pieces, in any space. Their vertices are stored once, under a tree. */
package io.quadrat.geometry.parts;
