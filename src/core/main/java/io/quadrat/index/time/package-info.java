/**
 * Colliders in time: where they were at past ticks, and which pass through each other within one.
 */
package io.quadrat.index.time;
