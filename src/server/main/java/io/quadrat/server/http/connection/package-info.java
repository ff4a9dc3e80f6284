/**
 * From a socket to requests. Akka HTTP's own server cannot be told to spare a connection, to drop
 * one or to retire one, so this package puts its layers together with stages of ours between them.
 * Those layers are internal to Akka HTTP, and tie the package to version 10.2.
 */
package io.quadrat.server.http.connection;
