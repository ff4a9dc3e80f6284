/** The grid's vocabulary: addresses, deadlines, refusals, limits and a world's settings. */
package io.quadrat.grid.core;
