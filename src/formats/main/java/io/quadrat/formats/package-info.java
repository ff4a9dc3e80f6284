/** Reads users' files as colliders, and writes colliders as files. */
package io.quadrat.formats;
