/** Worlds: settings and layout. They are off the path of reads and writes. */
package io.quadrat.grid.world;
