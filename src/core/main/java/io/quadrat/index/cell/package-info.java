/** The index inside one cell: a grid of buckets for each size of shape. */
package io.quadrat.index.cell;
