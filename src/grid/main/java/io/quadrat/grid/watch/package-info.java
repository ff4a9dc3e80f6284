/**
 * Watches. A node mirrors the parts of a world that its watches cover, straight from the
 * registries, and works out the events itself. Each collider then has one source, so cells and
 * their borders play no part, and after any fault a fresh copy gives just the difference.
 */
package io.quadrat.grid.watch;
