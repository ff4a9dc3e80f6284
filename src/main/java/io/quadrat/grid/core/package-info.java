/** What all actors share: addresses, calls, deadlines, refusals and a world's settings. */
package io.quadrat.grid.core;
