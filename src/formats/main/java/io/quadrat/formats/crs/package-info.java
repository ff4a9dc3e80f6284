/** Converts projected coordinates to longitude and latitude. */
package io.quadrat.formats.crs;
