package io.quadrat.client;

import io.grpc.Status;
import io.quadrat.v1.Cell;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ClearWorldRequest;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.DeleteWorldRequest;
import io.quadrat.v1.DescribeTreeRequest;
import io.quadrat.v1.Detail;
import io.quadrat.v1.GetContactsRequest;
import io.quadrat.v1.GetRequest;
import io.quadrat.v1.GetWorldRequest;
import io.quadrat.v1.GetWorldResponse;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.RebalanceWorldRequest;
import io.quadrat.v1.ScanRequest;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Slide;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.World;
import io.quadrat.v1.WriteReport;
import io.quadrat.v1.WriteRequest;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * The calls on one world. A batch above 2 MiB goes in pieces, in order; a bad item then stops the
 * rest, but the pieces before it stay applied. Thread-safe.
 */
public final class WorldClient {
  private final Quadrat quadrat;
  private final String name;

  WorldClient(Quadrat quadrat, String name) {
    this.quadrat = quadrat;
    this.name = name;
  }

  public String name() {
    return name;
  }

  /** The settings and the number of colliders. */
  public GetWorldResponse describe() {
    return quadrat.call(Rpcs.GET_WORLD, GetWorldRequest.newBuilder().setName(name).build());
  }

  public List<Cell> cells() {
    return quadrat
        .call(Rpcs.DESCRIBE_TREE, DescribeTreeRequest.newBuilder().setName(name).build())
        .getCellsList();
  }

  /** Changes the layout. The name is filled in. */
  public World update(UpdateWorldRequest.Builder update) {
    return quadrat.call(Rpcs.UPDATE_WORLD, update.setName(name).build()).getWorld();
  }

  /** Splits and merges an adaptive world's cells now, and returns their number. */
  public int rebalance() {
    return quadrat
        .call(Rpcs.REBALANCE_WORLD, RebalanceWorldRequest.newBuilder().setName(name).build())
        .getCellCount();
  }

  public void clear() {
    quadrat.call(Rpcs.CLEAR_WORLD, ClearWorldRequest.newBuilder().setName(name).build());
  }

  public void delete() {
    quadrat.callOnce(
        Rpcs.DELETE_WORLD,
        DeleteWorldRequest.newBuilder().setName(name).build(),
        Status.Code.NOT_FOUND);
  }

  public WriteReport write(Changes.Builder changes) {
    WriteReport.Builder total = WriteReport.newBuilder();
    for (Changes piece : Batches.ofChanges(changes.build())) {
      WriteReport report =
          quadrat
              .call(Rpcs.WRITE, WriteRequest.newBuilder().setWorld(name).setChanges(piece).build())
              .getReport();
      total
          .addAllUnknownIds(report.getUnknownIdsList())
          .addAllUnknownKeys(
              report.getUnknownKeysCount() > 0
                  ? report.getUnknownKeysList()
                  : Collections.nCopies(report.getUnknownIdsCount(), ""))
          .setRemovedCount(total.getRemovedCount() + report.getRemovedCount())
          .setOutsideCount(total.getOutsideCount() + report.getOutsideCount());
    }
    return (total.getUnknownKeysList().stream().allMatch(String::isEmpty)
            ? total.clearUnknownKeys()
            : total)
        .build();
  }

  public WriteReport put(Collider... colliders) {
    return put(List.of(colliders));
  }

  public WriteReport put(List<Collider> colliders) {
    return write(Changes.newBuilder().addAllPut(colliders));
  }

  /** Sets centres: x and y for each id. */
  public WriteReport move(long[] ids, double[] xy) {
    return write(Changes.newBuilder().setMove(Shapes.moves(ids, xy)));
  }

  public WriteReport move(String key, double x, double y) {
    return write(Changes.newBuilder().setMove(Moves.newBuilder().addKeys(key).addXy(x).addXy(y)));
  }

  public WriteReport remove(long... ids) {
    return write(Changes.newBuilder().addAllRemove(LongArrayList.wrap(ids)));
  }

  public WriteReport removeKeys(String... keys) {
    return write(Changes.newBuilder().addAllRemoveKeys(List.of(keys)));
  }

  /** Those that exist, in the order asked. */
  public List<Collider> get(long... ids) {
    return getAll(
        Batches.cut(LongArrayList.wrap(ids), id -> 100).stream()
            .map(piece -> GetRequest.newBuilder().addAllIds(piece)));
  }

  public List<Collider> getKeys(String... keys) {
    return getAll(
        Batches.cut(List.of(keys), key -> 100 + Batches.size(key)).stream()
            .map(piece -> GetRequest.newBuilder().addAllKeys(piece)));
  }

  private List<Collider> getAll(Stream<GetRequest.Builder> requests) {
    return requests
        .flatMap(
            request ->
                quadrat.call(Rpcs.GET, request.setWorld(name).build()).getCollidersList().stream())
        .toList();
  }

  /** One result for each query. */
  public List<QueryResult> query(List<Query> queries) {
    return Batches.ofMessages(queries).stream()
        .flatMap(
            piece ->
                quadrat
                    .call(
                        Rpcs.QUERY,
                        QueryRequest.newBuilder().setWorld(name).addAllQueries(piece).build())
                    .getResultsList()
                    .stream())
        .toList();
  }

  public QueryResult query(Query.Builder query) {
    return query(List.of(query.build())).get(0);
  }

  /** The ids of what touches a shape, by priority and then by id. */
  public long[] intersect(Shape shape) {
    return query(Query.newBuilder().setIntersect(shape)).getIdsList().stream()
        .mapToLong(Long::longValue)
        .toArray();
  }

  /** How far a character gets. It changes nothing. */
  public QueryResult slide(Slide.Builder slide) {
    return query(Query.newBuilder().setSlide(slide));
  }

  /** The nearest colliders with their distances. */
  public List<Hit> nearest(double x, double y, int count) {
    return query(Shapes.nearest(x, y).setLimit(count).setDetail(Detail.DETAIL_HITS)).getHitsList();
  }

  /**
   * Streams a selection, or with the default instance the whole world. Close the stream to leave
   * early.
   */
  public Stream<Collider> scan(Selection selection) {
    return quadrat.stream(
            Rpcs.SCAN, ScanRequest.newBuilder().setWorld(name).setSelection(selection).build())
        .flatMap(page -> page.getCollidersList().stream());
  }

  /** All present contacts. */
  public Pairs contacts(ContactOptions.Builder options) {
    return quadrat
        .call(
            Rpcs.GET_CONTACTS,
            GetContactsRequest.newBuilder().setWorld(name).setOptions(options).build())
        .getContacts();
  }

  /** Opens a game loop. */
  public Stepper stepper() {
    return new Stepper(quadrat.endpoints(), quadrat.stamps(), name);
  }

  /** Opens a watch. The world is filled in. */
  public Watcher watch(WatchRequest.Builder request) {
    return new Watcher(quadrat.endpoints(), request.setWorld(name).build());
  }
}
