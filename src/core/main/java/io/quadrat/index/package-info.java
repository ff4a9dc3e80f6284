/**
 * Colliders in memory. Each package uses only those before it: {@code collider}, {@code tree},
 * {@code cell}, {@code search}, {@code contact}, {@code points}, {@code time} and {@code walk}.
 */
package io.quadrat.index;
