/** The pairs of colliders that touch, and how they change. */
package io.quadrat.index.contact;
