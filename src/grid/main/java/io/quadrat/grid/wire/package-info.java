/** Messages between nodes, converted to and from the schema in {@code main/proto}. */
package io.quadrat.grid.wire;
