/** Messages between nodes, converted to and from the schema in {@code src/main/proto}. */
package io.quadrat.grid.wire;
