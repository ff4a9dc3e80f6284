package io.quadrat.index.walk;

import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Slide;
import org.jspecify.annotations.Nullable;

/** How a walk has ended. */
public record Walked(Vec to, Slide.@Nullable Ground ground, boolean crushed) {}
