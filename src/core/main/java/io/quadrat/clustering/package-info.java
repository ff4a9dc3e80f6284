/**
 * DBSCAN, map clusters, aggregates and levels of detail. A long loop calls a check, which throws to
 * stop it.
 */
package io.quadrat.clustering;
