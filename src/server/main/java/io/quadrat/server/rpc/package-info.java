/** The services. Each object serves one call: it checks, asks the grid and converts. */
package io.quadrat.server.rpc;
