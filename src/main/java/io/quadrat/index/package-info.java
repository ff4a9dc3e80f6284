/** Colliders in memory: the split tree, the index inside a cell, and queries on it. */
package io.quadrat.index;
