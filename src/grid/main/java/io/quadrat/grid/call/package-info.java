/** Coordinators: they run one call on the node that took it, by fanning out and merging. */
package io.quadrat.grid.call;
