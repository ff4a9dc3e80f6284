/** How long computations are stopped. */
package io.quadrat.work;
