/** Reads users' files as colliders. */
package io.quadrat.cli.files;
