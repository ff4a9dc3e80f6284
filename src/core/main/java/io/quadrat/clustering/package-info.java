/** DBSCAN, map clusters, aggregates and levels of detail. */
package io.quadrat.clustering;
