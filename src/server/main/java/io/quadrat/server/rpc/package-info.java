/**
 * The services, as implementations of the interfaces that Akka gRPC generates. Each object serves
 * one call: it checks, asks the grid and converts.
 */
package io.quadrat.server.rpc;
