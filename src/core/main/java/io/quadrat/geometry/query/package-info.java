/** Each question for any two shapes: it walks their pieces, and picks the routine for each pair. */
package io.quadrat.geometry.query;
