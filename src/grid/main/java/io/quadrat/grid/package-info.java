/**
 * The actors, their messages, serialization and storage. {@link io.quadrat.grid.Grid} is the way
 * in. Each package depends only on those before it: core, codec, store, protocol, actor, wire,
 * cell, registry, world, node, call, watch.
 */
package io.quadrat.grid;
