package io.quadrat.server;

import akka.actor.ActorSystem;
import akka.discovery.Lookup;
import akka.discovery.ServiceDiscovery;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import scala.Option;
import scala.concurrent.Future;
import scala.concurrent.duration.FiniteDuration;
import scala.jdk.javaapi.CollectionConverters;
import scala.jdk.javaapi.FutureConverters;

/**
 * Finds the nodes behind a name, such as a headless service's, with the JDK's resolver. Akka's own
 * resolver can be poisoned in the version that we use (CVE-2023-31442).
 */
public final class DnsDiscovery extends ServiceDiscovery {
  private final Executor threads;

  public DnsDiscovery(ActorSystem system) {
    threads = system.dispatchers().lookup("akka.actor.default-blocking-io-dispatcher");
  }

  @Override
  public Future<Resolved> lookup(Lookup lookup, FiniteDuration timeout) {
    return FutureConverters.asScala(
        CompletableFuture.supplyAsync(
            () ->
                new Resolved(
                    lookup.serviceName(),
                    CollectionConverters.asScala(resolve(lookup.serviceName())).toList()),
            threads));
  }

  static List<ResolvedTarget> resolve(String name) {
    try {
      return Stream.of(InetAddress.getAllByName(name))
          .map(
              address ->
                  new ResolvedTarget(
                      address.getHostAddress(), Option.empty(), Option.apply(address)))
          .toList();
    } catch (UnknownHostException e) {
      // A headless service has no record until its first pod has an address.
      return List.of();
    }
  }
}
