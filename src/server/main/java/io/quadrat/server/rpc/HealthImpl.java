package io.quadrat.server.rpc;

import static io.quadrat.server.rpc.Access.Kind.OPEN;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import io.quadrat.grid.core.Refusal;
import io.quadrat.v1.health.Health;
import io.quadrat.v1.health.HealthCheckRequest;
import io.quadrat.v1.health.HealthCheckResponse;
import io.quadrat.v1.health.HealthCheckResponse.ServingStatus;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** gRPC's standard health service. All services of a node are ready together. */
public record HealthImpl(BooleanSupplier ready, Set<String> services) implements Health {
  private static final Duration POLL = Duration.ofMillis(500);

  @Override
  @Access(OPEN)
  public CompletionStage<HealthCheckResponse> check(HealthCheckRequest request) {
    HealthCheckResponse health = health(request);
    return health.getStatus() == ServingStatus.SERVICE_UNKNOWN
        ? failedFuture(Refusal.notFound("there is no such service"))
        : completedFuture(health);
  }

  @Override
  @Access(OPEN)
  public Source<HealthCheckResponse, NotUsed> watch(HealthCheckRequest request) {
    AtomicReference<@Nullable HealthCheckResponse> last = new AtomicReference<>();
    return Source.tick(Duration.ZERO, POLL, request)
        .map(this::health)
        .filter(now -> !now.equals(last.getAndSet(now)))
        .mapMaterializedValue(tick -> NotUsed.getInstance());
  }

  private HealthCheckResponse health(HealthCheckRequest request) {
    ServingStatus status = ready.getAsBoolean() ? ServingStatus.SERVING : ServingStatus.NOT_SERVING;
    boolean known = request.getService().isEmpty() || services.contains(request.getService());
    return HealthCheckResponse.newBuilder()
        .setStatus(known ? status : ServingStatus.SERVICE_UNKNOWN)
        .build();
  }
}
