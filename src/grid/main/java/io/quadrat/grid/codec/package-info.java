/** The flat binary encoding of colliders, shapes and JSON values, for storage and for the wire. */
package io.quadrat.grid.codec;
