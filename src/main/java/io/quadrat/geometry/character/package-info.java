/** A character controller, for the plane and for space alike. It is built from blocking casts. */
package io.quadrat.geometry.character;
