/**
 * Characters among colliders: what one has fetched of its surroundings, and many walking in turn.
 */
package io.quadrat.index.walk;
