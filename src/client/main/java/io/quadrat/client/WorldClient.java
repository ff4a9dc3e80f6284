package io.quadrat.client;

import com.google.common.primitives.Longs;
import io.grpc.Status;
import io.quadrat.v1.Cell;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ClearWorldRequest;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.CreateFeedRequest;
import io.quadrat.v1.CreateFeedResponse;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DbscanResponse;
import io.quadrat.v1.DeleteFeedRequest;
import io.quadrat.v1.DeleteReaderRequest;
import io.quadrat.v1.DeleteWorldRequest;
import io.quadrat.v1.DescribeTreeRequest;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Feed;
import io.quadrat.v1.FeedState;
import io.quadrat.v1.Filter;
import io.quadrat.v1.GetContactsRequest;
import io.quadrat.v1.GetHeatMapRequest;
import io.quadrat.v1.GetHeatMapResponse;
import io.quadrat.v1.GetLevelsRequest;
import io.quadrat.v1.GetLevelsResponse;
import io.quadrat.v1.GetMapClusterRequest;
import io.quadrat.v1.GetMapClusterResponse;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.GetRequest;
import io.quadrat.v1.GetTileRequest;
import io.quadrat.v1.GetWorldRequest;
import io.quadrat.v1.GetWorldResponse;
import io.quadrat.v1.Hit;
import io.quadrat.v1.ListFeedsRequest;
import io.quadrat.v1.MapCluster;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.Patch;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.RebalanceWorldRequest;
import io.quadrat.v1.ScanRequest;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Slide;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.Vector;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.World;
import io.quadrat.v1.WriteReport;
import io.quadrat.v1.WriteRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The calls on one world. Thread-safe.
 *
 * <p>Calls with one item each that several threads make at the same time travel as one batch, and a
 * bad item fails only its own caller. A batch above 2 MiB goes in pieces, in order; a bad item then
 * stops the rest, but the pieces before it stay applied.
 */
public final class WorldClient {
  /** A larger item gains nothing from company. */
  private static final int SMALL_BYTES = 8192;

  private final Quadrat quadrat;
  private final String name;
  private final boolean withKeys;
  private final @Nullable Double time;

  WorldClient(Quadrat quadrat, String name, boolean withKeys, @Nullable Double time) {
    this.quadrat = quadrat;
    this.name = name;
    this.withKeys = withKeys;
    this.time = time;
  }

  public String name() {
    return name;
  }

  /** A handle whose queries, contacts, steps, DBSCAN labels and levels give keys beside ids. */
  public WorldClient withKeys() {
    return new WorldClient(quadrat, name, true, time);
  }

  /**
   * A handle at a time on the game's clock. Its queries ask the world as it was then, and its
   * writes carry that time, unless they have their own. Its other calls concern the present.
   */
  public WorldClient at(double gameTime) {
    return new WorldClient(quadrat, name, withKeys, gameTime);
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
    Changes all =
        time == null || changes.hasTime() ? changes.build() : changes.clone().setTime(time).build();
    quadrat.checkFixes(all.getMove());
    SingleWrites kind =
        all.getSerializedSize() <= SMALL_BYTES ? SingleWrites.of(quadrat, name, all) : null;
    return kind == null
        ? writeAlone(all)
        : quadrat.batcher().call(kind, all, () -> writeAlone(all));
  }

  private WriteReport writeAlone(Changes changes) {
    List<WriteReport> reports = new ArrayList<>();
    Numbering numbering = new Numbering();
    for (Changes piece : Batches.ofChanges(changes)) {
      WriteRequest request = WriteRequest.newBuilder().setWorld(name).setChanges(piece).build();
      reports.add(numbering.send(piece, () -> quadrat.call(Rpcs.WRITE, request).getReport()));
    }
    return Batches.sum(reports);
  }

  public WriteReport put(Collider... colliders) {
    return put(List.of(colliders));
  }

  public WriteReport put(List<Collider> colliders) {
    return write(Changes.newBuilder().addAllPut(colliders));
  }

  /**
   * Changes part of a collider. It was applied unless the report calls the collider unknown or
   * unmatched. See {@link Shapes#patch}.
   */
  public WriteReport patch(Patch.Builder patch) {
    return write(Changes.newBuilder().addPatch(patch));
  }

  /** Sets centres: x and y for each id. */
  public WriteReport move(long[] ids, double[] xy) {
    return write(Changes.newBuilder().setMove(Shapes.moves(ids, xy)));
  }

  public WriteReport move(String key, double x, double y) {
    return write(Changes.newBuilder().setMove(Moves.newBuilder().addKeys(key).addXy(x).addXy(y)));
  }

  public WriteReport move(String key, double x, double y, double z) {
    return move(Shapes.moves(List.of(key), new double[] {x, y, z}));
  }

  public WriteReport move(long id, double x, double y) {
    return write(Changes.newBuilder().setMove(Moves.newBuilder().addIds(id).addXy(x).addXy(y)));
  }

  public WriteReport move(long id, double x, double y, double z) {
    return move(new long[] {id}, new double[] {x, y, z});
  }

  /** Takes keys, turns, observed times and a collider to create too. See {@link Shapes#moves}. */
  public WriteReport move(Moves.Builder moves) {
    return write(Changes.newBuilder().setMove(moves));
  }

  public WriteReport removeWhere(Selection selection) {
    return write(Changes.newBuilder().addRemoveWhere(selection));
  }

  public WriteReport remove(long... ids) {
    return write(Changes.newBuilder().addAllRemove(Longs.asList(ids)));
  }

  public WriteReport removeKeys(String... keys) {
    return write(Changes.newBuilder().addAllRemoveKeys(List.of(keys)));
  }

  /** Those that exist, in the order asked. */
  public List<Collider> get(long... ids) {
    return getOneOrAll(
        ids.length == 1 ? Shapes.ref(ids[0]) : null,
        Batches.cut(Longs.asList(ids), id -> 100).stream()
            .map(piece -> GetRequest.newBuilder().addAllIds(piece)));
  }

  public List<Collider> getKeys(String... keys) {
    return getOneOrAll(
        keys.length == 1 && Batches.size(keys[0]) <= SMALL_BYTES ? Shapes.ref(keys[0]) : null,
        Batches.cut(List.of(keys), key -> 100 + Batches.size(key)).stream()
            .map(piece -> GetRequest.newBuilder().addAllKeys(piece)));
  }

  private List<Collider> getOneOrAll(
      @Nullable ColliderRef one, Stream<GetRequest.Builder> requests) {
    return one == null
        ? getAll(requests)
        : quadrat.batcher().call(new SingleGets(name), one, () -> getAll(requests));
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
    List<Query> timed = timed(queries);
    if (timed.size() != 1 || timed.get(0).getSerializedSize() > SMALL_BYTES) {
      return queryAlone(timed, false);
    }
    return List.of(
        quadrat
            .batcher()
            .call(
                new SingleQueries(name, withKeys),
                timed.get(0),
                () -> queryAlone(timed, false).get(0)));
  }

  public QueryResult query(Query.Builder query) {
    return query(List.of(query.build())).get(0);
  }

  /** One result for each query. One that cannot be answered has an error, and fails no other. */
  public List<QueryResult> tryQuery(List<Query> queries) {
    return queryAlone(timed(queries), true);
  }

  private List<Query> timed(List<Query> queries) {
    return time == null ? queries : queries.stream().map(this::timed).toList();
  }

  private Query timed(Query query) {
    return time == null || query.hasAt() ? query : query.toBuilder().setAt(time).build();
  }

  private List<QueryResult> queryAlone(List<Query> queries, boolean keepGoing) {
    List<QueryResult> results = new ArrayList<>(queries.size());
    Numbering numbering = new Numbering();
    for (List<Query> piece : Batches.ofMessages(queries)) {
      QueryRequest request =
          QueryRequest.newBuilder()
              .setWorld(name)
              .setWithKeys(withKeys)
              .setKeepGoing(keepGoing)
              .addAllQueries(piece)
              .build();
      results.addAll(
          numbering.send(
              request,
              () -> numbering.renumber(quadrat.call(Rpcs.QUERY, request).getResultsList())));
    }
    return Collections.unmodifiableList(results);
  }

  /** The ids of what touches a shape, by priority and then by id. */
  public long[] intersect(Shape shape) {
    QueryResult result = query(Shapes.intersect(shape));
    long[] ids = new long[result.getIdsCount()];
    Arrays.setAll(ids, result::getIds);
    return ids;
  }

  /** The same as keys, with "" for a collider that has none. */
  public List<String> intersectKeys(Shape shape) {
    QueryResult result = withKeys().query(Shapes.intersect(shape));
    return result.getKeysCount() > 0
        ? result.getKeysList()
        : Collections.nCopies(result.getIdsCount(), "");
  }

  /** The first thing that a shape meets on its way. With a point it is a ray. */
  public Optional<Hit> cast(Shape shape, Vector motion) {
    return query(Shapes.cast(shape, motion).setLimit(1)).getHitsList().stream().findFirst();
  }

  /** How far a character gets. It changes nothing. */
  public QueryResult slide(Slide.Builder slide) {
    return query(Query.newBuilder().setSlide(slide));
  }

  /** The nearest colliders with their distances. */
  public List<Hit> nearest(double x, double y, int count) {
    return nearest(x, y, count, Filter.newBuilder());
  }

  /** The same among those that pass a filter. */
  public List<Hit> nearest(double x, double y, int count, Filter.Builder filter) {
    return query(
            Shapes.nearest(x, y).setLimit(count).setFilter(filter).setDetail(Detail.DETAIL_HITS))
        .getHitsList();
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
            GetContactsRequest.newBuilder()
                .setWorld(name)
                .setOptions(options)
                .setWithKeys(withKeys)
                .build())
        .getContacts();
  }

  /** Opens a game loop. */
  public Stepper stepper() {
    return new Stepper(quadrat, name, withKeys);
  }

  /** Opens a watch. The world is filled in. */
  public Watcher watch(WatchRequest.Builder request) {
    return new Watcher(quadrat.endpoints(), request.setWorld(name).build());
  }

  /** Opens a stream for any number of watches. */
  public WatchGroup watchMany() {
    return new WatchGroup(quadrat.endpoints(), name);
  }

  /**
   * Starts a feed, and gives it with its defaults. The world is filled in. Retries are as for
   * {@link Quadrat#create}.
   */
  public Feed createFeed(Feed.Builder feed) {
    CreateFeedRequest request =
        CreateFeedRequest.newBuilder().setFeed(feed.clone().setWorld(name)).build();
    return quadrat
        .callOnce(Rpcs.CREATE_FEED, request, Status.Code.ALREADY_EXISTS)
        .map(CreateFeedResponse::getFeed)
        .or(
            () ->
                feeds().stream()
                    .map(FeedState::getFeed)
                    .filter(made -> made.getName().equals(feed.getName()))
                    .findFirst())
        .orElse(request.getFeed());
  }

  /** The feeds with their readers, by name. */
  public List<FeedState> feeds() {
    return quadrat
        .call(Rpcs.LIST_FEEDS, ListFeedsRequest.newBuilder().setWorld(name).build())
        .getFeedsList();
  }

  public void deleteFeed(String feed) {
    quadrat.callOnce(
        Rpcs.DELETE_FEED,
        DeleteFeedRequest.newBuilder().setWorld(name).setName(feed).build(),
        Status.Code.NOT_FOUND);
  }

  public void deleteReader(String feed, String reader) {
    quadrat.callOnce(
        Rpcs.DELETE_READER,
        DeleteReaderRequest.newBuilder().setWorld(name).setName(feed).setReader(reader).build(),
        Status.Code.NOT_FOUND);
  }

  /** The events that a feed keeps, from the oldest to the latest. */
  public FeedEvents feed(String feed) {
    return feed(ReadFeedRequest.newBuilder().setName(feed));
  }

  /** The same from a cursor, as a named reader, or following. The world is filled in. */
  public FeedEvents feed(ReadFeedRequest.Builder request) {
    return new FeedEvents(quadrat, request.clone().setWorld(name).build());
  }

  /** A label for each collider, by ascending id. The world is filled in, here and below. */
  public DbscanResponse dbscan(DbscanRequest.Builder request) {
    return quadrat.dbscan(
        request.clone().setWorld(name).setWithKeys(withKeys || request.getWithKeys()));
  }

  /** The map clusters and lone points in a viewport. */
  public List<MapCluster> mapClusters(GetMapClustersRequest.Builder request) {
    return quadrat.call(Rpcs.GET_MAP_CLUSTERS, request.setWorld(name).build()).getClustersList();
  }

  /** One map cluster with its children, and a page of its leaves. */
  public GetMapClusterResponse mapCluster(GetMapClusterRequest.Builder request) {
    return quadrat.call(Rpcs.GET_MAP_CLUSTER, request.setWorld(name).build());
  }

  /** A Mapbox Vector Tile. */
  public byte[] tile(GetTileRequest.Builder request) {
    return quadrat.call(Rpcs.GET_TILE, request.setWorld(name).build()).getTile().toByteArray();
  }

  public GetHeatMapResponse heatMap(GetHeatMapRequest.Builder request) {
    return quadrat.call(Rpcs.GET_HEAT_MAP, request.setWorld(name).build());
  }

  /** Streams levels of detail, from coarse to fine. Close the stream to leave early. */
  public Stream<GetLevelsResponse> levels(GetLevelsRequest.Builder request) {
    return quadrat.stream(
        Rpcs.GET_LEVELS,
        request.clone().setWorld(name).setWithKeys(withKeys || request.getWithKeys()).build());
  }
}
