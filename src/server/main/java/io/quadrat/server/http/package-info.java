/** The one port: it routes gRPC, JSON and pages, and applies tokens and limits to all alike. */
package io.quadrat.server.http;
