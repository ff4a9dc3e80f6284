/** What HTTP/1 and HTTP/2 connections share, and HTTP/1 itself. */
package io.quadrat.server.http.connection;
