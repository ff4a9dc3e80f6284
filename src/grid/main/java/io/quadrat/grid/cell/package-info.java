/** Cells: the index of one leaf of a world's tree, derived from the registries. */
package io.quadrat.grid.cell;
