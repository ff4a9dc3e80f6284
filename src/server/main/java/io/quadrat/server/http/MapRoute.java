package io.quadrat.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.Uri;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.convert.MapClusters;
import io.quadrat.server.http.connection.Exchange;
import io.quadrat.server.rpc.ClusteringServiceImpl;
import io.quadrat.server.rpc.Hierarchies;
import io.quadrat.server.rpc.WorldServiceImpl;
import io.quadrat.v1.ClusteringService;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.GetTileRequest;
import io.quadrat.v1.GetWorldRequest;
import io.quadrat.v1.MapClusterOptions;
import io.quadrat.v1.WorldService;
import java.math.BigDecimal;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Map clusters at URLs that map libraries take as they are. */
record MapRoute(Gate gate, Endpoints endpoints, Hierarchies hierarchies) {
  static final Pattern PATH =
      Pattern.compile(
          "/worlds/([^/]+)/(?:tiles/(\\d{1,9})/(\\d{1,9})/(\\d{1,9})\\.mvt|(tiles\\.json)|clusters\\.geojson)");
  private static final ContentType TILE = ContentTypes.parse("application/vnd.mapbox-vector-tile");
  private static final ContentType GEO_JSON = ContentTypes.parse("application/geo+json");

  CompletableFuture<HttpResponse> handle(HttpRequest request, Matcher path, Exchange exchange) {
    Rpc rpc =
        path.group(5) != null
            ? endpoints.get(WorldService.name, "GetWorld")
            : endpoints.get(
                ClusteringService.name, path.group(2) != null ? "GetTile" : "GetMapClusters");
    Admission admission = new Admission(gate, rpc.method().getName(), exchange);
    return JsonRoute.answer(admission, Futures.attempt(() -> serve(request, path, rpc, admission)));
  }

  private CompletableFuture<HttpResponse> serve(
      HttpRequest request, Matcher path, Rpc rpc, Admission admission) {
    String world = path.group(1);
    admission.admit(request, rpc.kind(), false);
    admission.enter(world, rpc.kind());
    Map<String, String> query = request.getUri().query().toMap();
    MapClusterOptions options =
        JsonRoute.parse(query.getOrDefault("options", ""), MapClusterOptions.newBuilder()).build();
    Caching caching = Caching.of(request, query.getOrDefault("max_age", "0"));
    ClusteringService service = new ClusteringServiceImpl(admission.context(), hierarchies);
    CompletionStage<HttpEntity.Strict> body =
        switch (rpc.method().getName()) {
          case "GetTile" -> tile(service, path, options);
          case "GetWorld" ->
              tileJson(new WorldServiceImpl(admission.context()), world, options, request);
          default -> clusters(service, world, query, options);
        };
    return body.thenApply(caching::respond).toCompletableFuture();
  }

  private static CompletionStage<HttpEntity.Strict> tileJson(
      WorldService service, String world, MapClusterOptions options, HttpRequest request) {
    return service
        .getWorld(GetWorldRequest.newBuilder().setName(world).build())
        .thenApply(found -> TileJson.of(found.getWorld(), options, tileUrl(request)))
        .thenApply(text -> HttpEntities.create(ContentTypes.APPLICATION_JSON, text));
  }

  /** As the caller reached this node, with the same options. */
  private static String tileUrl(HttpRequest request) {
    Uri uri = request.getUri();
    String scheme =
        Gate.header(request, "x-forwarded-proto").equals("https") ? "https" : uri.getScheme();
    return scheme
        + uri.toString()
            .substring(uri.getScheme().length())
            .replaceFirst("/tiles\\.json(?=\\?|$)", "/tiles/{z}/{x}/{y}.mvt");
  }

  private static CompletionStage<HttpEntity.Strict> tile(
      ClusteringService service, Matcher path, MapClusterOptions options) {
    GetTileRequest request =
        GetTileRequest.newBuilder()
            .setWorld(path.group(1))
            .setZ(Integer.parseInt(path.group(2)))
            .setX(Integer.parseInt(path.group(3)))
            .setY(Integer.parseInt(path.group(4)))
            .setOptions(options)
            .build();
    return service
        .getTile(request)
        .thenApply(reply -> HttpEntities.create(TILE, reply.getTile().toByteArray()));
  }

  private static CompletionStage<HttpEntity.Strict> clusters(
      ClusteringService service,
      String world,
      Map<String, String> query,
      MapClusterOptions options) {
    GetMapClustersRequest.Builder request =
        GetMapClustersRequest.newBuilder().setWorld(world).setOptions(options);
    try {
      request.setZoom(
          new BigDecimal(query.getOrDefault("zoom", "0")).toBigInteger().intValueExact());
      if (query.containsKey("bbox")) {
        double[] box =
            Stream.of(query.get("bbox").split(",")).mapToDouble(Double::parseDouble).toArray();
        request.getBoundsBuilder().setMinX(box[0]).setMinY(box[1]).setMaxX(box[2]).setMaxY(box[3]);
      }
    } catch (NumberFormatException | ArithmeticException | IndexOutOfBoundsException e) {
      throw Refusal.invalid("zoom is a number, and bbox is WEST,SOUTH,EAST,NORTH");
    }
    return service
        .getMapClusters(request.build())
        .thenApply(
            reply ->
                HttpEntities.create(
                    GEO_JSON, MapClusters.geoJson(reply.getClustersList()).getBytes(UTF_8)));
  }
}
