/** All that each actor receives and replies, one file for each. It knows no Akka. */
package io.quadrat.grid.protocol;
