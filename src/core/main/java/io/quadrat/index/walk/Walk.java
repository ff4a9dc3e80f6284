package io.quadrat.index.walk;

import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Slide;
import io.quadrat.index.collider.Filter;

/**
 * A slide that moves a stored collider.
 *
 * @param from where its centre starts
 * @param filter narrows what it meets, beside its mask and its group
 */
public record Walk(long id, Vec from, Slide slide, Filter filter) {}
