package io.quadrat.index.walk;

import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Slide;
import org.jspecify.annotations.Nullable;

/**
 * How a walk has ended.
 *
 * @param groundKey empty unless it stands on a collider that has a key
 */
public record Walked(Vec to, Slide.@Nullable Ground ground, String groundKey, boolean crushed) {}
