/** Bearer tokens and TLS. */
package io.quadrat.server.security;
