/** A node: its start-up, and the gRPC and HTTP faces of the grid. */
package io.quadrat.server;
