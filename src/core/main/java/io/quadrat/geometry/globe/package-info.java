/** Shapes on a sphere. Edges are straight in longitude and latitude, and lengths are metres. */
package io.quadrat.geometry.globe;
