/** The commands, the file readers, the demo and the benchmarks. */
package io.quadrat.cli;
