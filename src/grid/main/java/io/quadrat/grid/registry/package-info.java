/** Registries: the only writers of colliders. They store them, and feed the cells. */
package io.quadrat.grid.registry;
