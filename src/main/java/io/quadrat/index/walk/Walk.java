package io.quadrat.index.walk;

import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Slide;

/**
 * A slide that moves a stored collider.
 *
 * @param from where its centre starts
 */
public record Walk(long id, Vec from, Slide slide) {}
