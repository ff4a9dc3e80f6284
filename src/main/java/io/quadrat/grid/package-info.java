/**
 * The actors, their messages, serialization and storage. {@link io.quadrat.grid.Grid} is the way
 * in.
 */
package io.quadrat.grid;
