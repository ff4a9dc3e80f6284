/** Colliders in columns, with their ids, keys and properties, and what selects or patches them. */
package io.quadrat.index.collider;
