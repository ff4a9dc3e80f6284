/** An index of bare points in many dimensions, for clustering. */
package io.quadrat.index.points;
