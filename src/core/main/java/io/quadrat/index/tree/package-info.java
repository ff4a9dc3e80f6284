/** The split tree that shares a world out among cells. */
package io.quadrat.index.tree;
