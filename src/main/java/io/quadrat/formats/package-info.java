/** Reads users' files as colliders. */
package io.quadrat.formats;
