/** Queries on a cell's index, and their hits. */
package io.quadrat.index.search;
