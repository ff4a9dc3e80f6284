/** The flat binary encoding, for messages between nodes and for storage. */
package io.quadrat.grid.wire;
