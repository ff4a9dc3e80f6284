/**
 * What clients make a node keep and do. One rule shares it out: an account may take what is free,
 * and once that is gone, the largest accounts are refused first.
 */
package io.quadrat.grid.budget;
