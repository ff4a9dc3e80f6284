/**
 * Shapes, and exact questions about them. This package has what all spaces share. Each below it
 * uses only those before it: {@code plane}, {@code solid}, {@code parts}, {@code globe}, {@code
 * query}, {@code draw} and {@code character}. A shape gives only its own geometry, and {@code
 * query} picks the routine for a pair.
 */
package io.quadrat.geometry;
