/**
 * Benchmarks. Each runs real node processes, beside a peer on the same work, and checks the
 * answers.
 */
package io.quadrat.bench;
