/** A node's standing in its cluster, and its health. */
package io.quadrat.grid.node;
