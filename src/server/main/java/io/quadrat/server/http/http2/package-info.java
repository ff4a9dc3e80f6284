/**
 * HTTP/2 connections, and the only place that uses classes internal to Akka HTTP. Its own server
 * cannot be told to spare a connection, to drop one or to retire one, so this package puts its
 * layers together with a stage of ours between them. That ties the package to version 10.2.
 */
package io.quadrat.server.http.http2;
