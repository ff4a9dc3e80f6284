/** Visits of colliders to zones, and the events that feeds record of them. */
package io.quadrat.index.visit;
