/** Worlds and colliders in SQLite or PostgreSQL, over JDBC. */
package io.quadrat.grid.store;
