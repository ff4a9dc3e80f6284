package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Keeping;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.WorldProtocol.Create;
import io.quadrat.grid.protocol.WorldProtocol.Resolve;
import io.quadrat.grid.protocol.WorldProtocol.TakeSnapshot;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.Worlds;
import io.quadrat.server.security.Grant;
import io.quadrat.v1.CreateWorldRequest;
import java.util.concurrent.CompletableFuture;

/** Makes a world, empty or as a copy. */
record CreateCall(CallContext context, CreateWorldRequest request) {

  CompletableFuture<WorldSpec> run() {
    String name = context.world("world.name", request.getWorld().getName());
    if (request.getCopyOf().isEmpty()) {
      return create(BadField.in("world", () -> Worlds.read(request.getWorld(), context.limits())));
    }
    String source = Worlds.name("copy_of", request.getCopyOf());
    context.grant().check(source, Grant.Level.READ);
    context.grid().host().requireProtocol(ProtocolVersion.OF_1_2, "copy_of");
    BadField.unless(!source.equals(name), "copy_of", "is the new world itself");
    // The settings come first, so that a copy which is refused costs no snapshot.
    return context
        .manage(source, Resolve::new)
        .thenApply(spec -> settingsOf(spec.settings()))
        .thenCompose(fitting -> copy(source))
        .exceptionallyCompose(
            failure ->
                failedFuture(
                    Refusal.is(failure, Refusal.Code.NOT_FOUND)
                        ? Refusal.notFound("copy_of: there is no world \"" + source + "\"")
                        : failure));
  }

  private CompletableFuture<WorldSpec> copy(String source) {
    return raiseFormat()
        .thenCompose(
            raised ->
                context.grid().directory().manage(source, TakeSnapshot::new, context.jobDeadline()))
        .thenCompose(
            taken -> {
              WorldSettings settings = settingsOf(taken.settings());
              return create(settings.kept(settings.keeping().from(taken.id())));
            });
  }

  private WorldSettings settingsOf(WorldSettings source) {
    return BadField.in(
        "world", () -> Worlds.readCopy(request.getWorld(), source, context.limits()));
  }

  private CompletableFuture<WorldSpec> create(WorldSettings settings) {
    Keeping keeping = settings.keeping();
    if (keeping.inMemory() || keeping.idleSeconds() > 0) {
      context
          .grid()
          .host()
          .requireProtocol(
              ProtocolVersion.OF_1_2, keeping.inMemory() ? "DURABILITY_MEMORY" : "idle_seconds");
    }
    return (keeping.isPlain() ? completedFuture(Ack.DONE) : raiseFormat())
        .thenCompose(
            raised -> context.manage(settings.name(), reply -> new Create(settings, reply)));
  }

  private CompletableFuture<Ack> raiseFormat() {
    Host host = context.grid().host();
    return host.raiseFormat(host.deadline());
  }
}
