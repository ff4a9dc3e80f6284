/** Loads and exports: between the file formats and a node. */
package io.quadrat.cli.files;
