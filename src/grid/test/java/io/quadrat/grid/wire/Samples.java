package io.quadrat.grid.wire;

import com.google.protobuf.ByteString;
import io.quadrat.clustering.Aggregate;
import io.quadrat.clustering.DbscanPart;
import io.quadrat.clustering.GridView;
import io.quadrat.clustering.HeatMap;
import io.quadrat.clustering.MapRules;
import io.quadrat.clustering.Points;
import io.quadrat.clustering.Projection;
import io.quadrat.clustering.Square;
import io.quadrat.clustering.SquareSum;
import io.quadrat.clustering.Tally;
import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.parts.Mesh;
import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.query.Way;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.geometry.solid.Block;
import io.quadrat.geometry.solid.Cuboid;
import io.quadrat.geometry.solid.Hull;
import io.quadrat.geometry.solid.SolidCapsule;
import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.actor.LargeMessageStore;
import io.quadrat.grid.actor.LargeMessageStore.FetchPage;
import io.quadrat.grid.actor.LargeMessageStore.Page;
import io.quadrat.grid.actor.Post;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Keeping;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.CellProtocol;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Apply;
import io.quadrat.grid.protocol.CellProtocol.CancelJob;
import io.quadrat.grid.protocol.CellProtocol.Centres;
import io.quadrat.grid.protocol.CellProtocol.Condition;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.CellProtocol.Describe;
import io.quadrat.grid.protocol.CellProtocol.Description;
import io.quadrat.grid.protocol.CellProtocol.FindContacts;
import io.quadrat.grid.protocol.CellProtocol.Found;
import io.quadrat.grid.protocol.CellProtocol.FoundContacts;
import io.quadrat.grid.protocol.CellProtocol.Gather;
import io.quadrat.grid.protocol.CellProtocol.Reading;
import io.quadrat.grid.protocol.CellProtocol.Retire;
import io.quadrat.grid.protocol.CellProtocol.RunDbscan;
import io.quadrat.grid.protocol.CellProtocol.Search;
import io.quadrat.grid.protocol.CellProtocol.SumHeat;
import io.quadrat.grid.protocol.CellProtocol.SumSquares;
import io.quadrat.grid.protocol.CellProtocol.Survey;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Fixes;
import io.quadrat.grid.protocol.NodeProtocol.Consent;
import io.quadrat.grid.protocol.NodeProtocol.GetLoad;
import io.quadrat.grid.protocol.NodeProtocol.GetUsage;
import io.quadrat.grid.protocol.NodeProtocol.Load;
import io.quadrat.grid.protocol.NodeProtocol.RequestConsent;
import io.quadrat.grid.protocol.NodeProtocol.RequestVote;
import io.quadrat.grid.protocol.NodeProtocol.Usages;
import io.quadrat.grid.protocol.NodeProtocol.Vote;
import io.quadrat.grid.protocol.RegistryProtocol;
import io.quadrat.grid.protocol.RegistryProtocol.Adopt;
import io.quadrat.grid.protocol.RegistryProtocol.CheckPatches;
import io.quadrat.grid.protocol.RegistryProtocol.CheckWrite;
import io.quadrat.grid.protocol.RegistryProtocol.CloseCursor;
import io.quadrat.grid.protocol.RegistryProtocol.Copy;
import io.quadrat.grid.protocol.RegistryProtocol.CopyAll;
import io.quadrat.grid.protocol.RegistryProtocol.Count;
import io.quadrat.grid.protocol.RegistryProtocol.Counted;
import io.quadrat.grid.protocol.RegistryProtocol.Covered;
import io.quadrat.grid.protocol.RegistryProtocol.Drop;
import io.quadrat.grid.protocol.RegistryProtocol.Freeze;
import io.quadrat.grid.protocol.RegistryProtocol.Frozen;
import io.quadrat.grid.protocol.RegistryProtocol.Latecomers;
import io.quadrat.grid.protocol.RegistryProtocol.LoadSlice;
import io.quadrat.grid.protocol.RegistryProtocol.Looked;
import io.quadrat.grid.protocol.RegistryProtocol.Lookup;
import io.quadrat.grid.protocol.RegistryProtocol.PollCursor;
import io.quadrat.grid.protocol.RegistryProtocol.Recheck;
import io.quadrat.grid.protocol.RegistryProtocol.Select;
import io.quadrat.grid.protocol.RegistryProtocol.Selected;
import io.quadrat.grid.protocol.RegistryProtocol.SetCoverage;
import io.quadrat.grid.protocol.RegistryProtocol.Slice;
import io.quadrat.grid.protocol.RegistryProtocol.WatchDelta;
import io.quadrat.grid.protocol.RegistryProtocol.Weigh;
import io.quadrat.grid.protocol.RegistryProtocol.Weighed;
import io.quadrat.grid.protocol.RegistryProtocol.Write;
import io.quadrat.grid.protocol.RegistryProtocol.Written;
import io.quadrat.grid.protocol.RelayProtocol;
import io.quadrat.grid.protocol.RelayProtocol.KnownContacts;
import io.quadrat.grid.protocol.RelayProtocol.Ran;
import io.quadrat.grid.protocol.RelayProtocol.RunSteps;
import io.quadrat.grid.protocol.Report;
import io.quadrat.grid.protocol.Room;
import io.quadrat.grid.protocol.WorldProtocol;
import io.quadrat.grid.protocol.WorldProtocol.Clear;
import io.quadrat.grid.protocol.WorldProtocol.Create;
import io.quadrat.grid.protocol.WorldProtocol.Delete;
import io.quadrat.grid.protocol.WorldProtocol.InUse;
import io.quadrat.grid.protocol.WorldProtocol.LayoutChange;
import io.quadrat.grid.protocol.WorldProtocol.Lose;
import io.quadrat.grid.protocol.WorldProtocol.Rebalance;
import io.quadrat.grid.protocol.WorldProtocol.Resolve;
import io.quadrat.grid.protocol.WorldProtocol.Snapshotted;
import io.quadrat.grid.protocol.WorldProtocol.TakeSnapshot;
import io.quadrat.grid.protocol.WorldProtocol.Update;
import io.quadrat.grid.protocol.WorldProtocol.Usage;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.collider.Patch;
import io.quadrat.index.collider.PropertyTest;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.contact.ContactTracker;
import io.quadrat.index.search.HitList;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.time.Mover;
import io.quadrat.index.time.Passes;
import io.quadrat.index.time.Span;
import io.quadrat.index.tree.Territory;
import io.quadrat.index.visit.FeedSpec;
import io.quadrat.testing.FutureReply;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Messages of every type, with every field set to a value of its own. */
final class Samples {
  static final FutureReply<Object> REPLY = new FutureReply<>();

  private static final Rect RECT = new Rect(-1, -2, 3, 4.5);
  private static final WorldSettings SETTINGS =
      new WorldSettings(
          "wörld",
          true,
          3,
          RECT,
          4,
          5,
          WorldSettings.Axis.Y,
          true,
          true,
          false,
          2.5,
          Keeping.PLAIN);
  private static final WorldSpec SPEC =
      new WorldSpec(SETTINGS, 1L << 61, 7, 8, 9, new int[] {2, 6, 7});
  private static final Filter FILTER =
      new Filter(
          -6,
          5,
          List.of(PropertyTest.anyOf("team", List.of("red")), PropertyTest.range("hp", 1, 2)),
          new long[] {-1, 4},
          9,
          new long[0]);
  private static final Selection SELECTION = new Selection(new Cap(1, 2, 3), FILTER);
  private static final Centres CENTRES = new Centres(List.of(RECT), SELECTION);
  private static final Reading READING = new Reading(new long[] {1, 2}, new long[] {3, 4});
  private static final Colliders POINTS =
      Colliders.ofPoints(new long[] {1, -2}, new double[] {1, 2, 3, 4});
  private static final Tally TALLY =
      new Tally(2, new BigDecimal("1.5"), List.of(new BigDecimal("-2E+3")), RECT);
  private static final long[] IDS = {5, -6};

  private static final List<Mover> MOVERS =
      List.of(
          new Mover(
              3, Attributes.DEFAULT, new Way(List.of(new Point(1, 2), new Point(3, 4)), true)));

  private Samples() {}

  private static Keys keys() {
    Keys keys = new Keys();
    keys.put(5, "é");
    return keys;
  }

  private static List<Object> time() {
    double[] times = {0.5, 7};
    List<Query> queries =
        List.of(
            Query.intersect(new Block(1, 2, 3, 4, 5, 6)),
            new Query(Query.Mode.WITHIN, RECT, 0, 1, false, Query.Detail.KEYS, Filter.NONE));
    return List.of(
        new RegistryProtocol.Rewind(1, queries, times, reply()),
        new RegistryProtocol.Recall(2, IDS, times, reply()),
        new RegistryProtocol.Rewound(
            new Span(1, 2), List.of(new Hits(2, IDS, null, null, new String[] {"a", ""}))),
        new CellProtocol.FindPasses(MOVERS, RECT, reply()),
        new Passes.Found(IDS, new double[] {0.25}, keys()));
  }

  static List<Object> all() {
    return Stream.of(
            common(),
            cell(),
            jobs(),
            registry(),
            worldAndNode(),
            time(),
            thirdProtocol(),
            matches(),
            feeds(),
            parcels())
        .flatMap(List::stream)
        .toList();
  }

  private static List<Object> common() {
    List<Object> all =
        new ArrayList<>(
            List.of(
                Ack.DONE,
                new FetchPage(1, 2, reply()),
                new Page(new byte[] {1, 2}),
                new LargeMessageStore.FetchFigure(3, reply()),
                new LargeMessageStore.EncodedFigure(new byte[] {4}),
                new LargeMessageStore.Discard(5, reply())));
    Stream.of(Refusal.Code.values()).forEach(code -> all.add(new Refusal(code, "why")));
    return all;
  }

  private static List<Object> cell() {
    List<Query> queries =
        List.of(
            Query.intersect(new Circle(1, 2, 3)),
            Query.intersect(new GeoRect(List.of(RECT))),
            new Query(
                Query.Mode.NEAREST, new Point(1, 2), 9, 3, true, Query.Detail.COLLIDERS, FILTER),
            new Query(
                Query.Mode.BOUNDING_BOXES,
                Figures.shapeOf(
                        new Figure(
                            ShapeKind.AREA,
                            true,
                            List.of(
                                Chain.of(
                                    Chain.Form.AREA, new double[] {0, 0, 1, 0, 0, 1}, 0, true)),
                            null))
                    .turnedTo(1),
                0,
                4,
                false,
                Query.Detail.COUNT,
                Filter.NONE),
            new Query(
                Query.Mode.EXACT,
                new Sweep(RECT, new Vec(1, 2, 3), true),
                0,
                1,
                false,
                Query.Detail.ANY,
                Filter.NONE));
    List<Hits> hits =
        List.of(
            Hits.NONE,
            Hits.counted(7),
            new Hits(2, IDS, null, null),
            new Hits(2, POINTS.ids(), new double[] {0.5, 1.5}, POINTS));
    return List.of(
        new Apply(new Delta(1, 2, 3, true, shapes(), IDS, -4), reply()),
        new Applied(true, false),
        new Applied(false, true),
        new Search(queries, reply()),
        new Found(HitList.of(hits), READING),
        new FindContacts(RECT, 3, true, reply()),
        new FindContacts(null, 0, false, reply()),
        new FoundContacts(new ContactTracker.Changes(4, true, IDS), keys(), READING),
        new Describe(reply()),
        new Description(3, "host:1"),
        new Survey(5, reply()),
        new Condition(6, 0.25, new int[] {2, 3}),
        new Retire(reply()));
  }

  private static List<Object> jobs() {
    MapRules rules =
        new MapRules(
            MapRules.Method.GRID,
            40,
            512,
            1,
            16,
            2,
            0.5,
            List.of(new MapRules.Level(3, "kind")),
            true);
    Aggregate aggregate =
        new Aggregate("hp", 1, BigDecimal.TEN, 2, 3, List.of(new Aggregate.Times("x", 4)));
    return List.of(
        new Gather(CENTRES, reply()),
        new Points(IDS, 1, new double[] {1, 2}, new double[] {3, 4}),
        new CancelJob(-1, reply()),
        new RunDbscan(
            -2, SPEC, 3, SELECTION, new DbscanPart.Rules(0.5, 4, true, false, true), reply()),
        new RunDbscan(
            -2, SPEC, 3, Selection.ALL, new DbscanPart.Rules(0.5, 4, false, true, true), reply()),
        new DbscanPart(
            IDS,
            new int[] {0, -1},
            new byte[] {1, 0},
            1,
            new long[] {9},
            new int[] {0},
            List.of(TALLY, new Tally(0, BigDecimal.ZERO, List.of(), null))),
        new SumHeat(-3, CENTRES, new HeatMap.Frame(1, 2, 3, 4, 5, 6, true, "hp"), reply()),
        new HeatMap(new int[] {3}, new int[] {4}, List.of(new BigDecimal("0.1"))),
        new SumSquares(
            -4,
            CENTRES,
            new GridView(
                new Projection(true, RECT),
                rules,
                new Aggregate.Wanted(List.of("a"), List.of("b")),
                List.of(RECT),
                5,
                6),
            reply()),
        new GridView.Part(
            List.of(
                new SquareSum(
                    new Square(1, -2, 3),
                    new Square(4, 5, -6),
                    TALLY,
                    -7,
                    List.of(aggregate),
                    POINTS))));
  }

  private static List<Object> registry() {
    return List.of(
        new Write(
            1,
            new Changes(
                IDS,
                List.of(SELECTION),
                POINTS,
                List.of(),
                new long[] {7},
                new double[] {1, 2},
                new double[] {3},
                Fixes.NONE,
                0.0,
                true),
            new WriteStamp(-8, 9),
            reply()),
        new Written(new Report(IDS, new long[0], new long[0], 2, 3, MOVERS), 4),
        new CheckWrite(1, IDS, List.of("a", "é"), null, reply()),
        new Lookup(1, IDS, SELECTION, 2, reply()),
        new Looked(POINTS, 3),
        new Select(1, SELECTION, reply()),
        new Selected(IDS),
        new Copy(2, SELECTION, reply()),
        new Count(3, reply()),
        new Counted(4, 5, true, new Span(6, 7), true, 0, 0),
        new Weigh(SPEC, reply()),
        new Weighed(true),
        new LoadSlice(1, 2, reply()),
        new Slice(3, POINTS, new Territory(Double.NEGATIVE_INFINITY, 1, 2, 3), SETTINGS, -4),
        new Recheck(1, new int[] {2, 3}, IDS, reply()),
        new Latecomers(POINTS, 2),
        new PollCursor(-1, -2, reply()),
        new WatchDelta(-1, 2, true, POINTS, IDS, RECT, MOVERS),
        new SetCoverage(-1, new Covered(2, POINTS, IDS, true), reply()),
        new SetCoverage(-1, new Covered(2, new Colliders(), IDS, false), reply()),
        new SetCoverage(-1, new Covered(2, null, new long[0], false), reply()),
        new CloseCursor(-3, reply()),
        new Adopt(SPEC, reply()),
        new Freeze(reply()),
        new Frozen(4),
        new Drop(reply()));
  }

  private static List<Object> thirdProtocol() {
    Changes patches =
        Changes.NONE.withPatches(
            List.of(
                new Patch(
                    -1, 2, Map.of("hp", 3.0), List.of("é"), Map.of("team", "red"), 4, -5, RECT),
                new Patch(6, 7, Map.of(), List.of(), Map.of(), null, null, null)));
    Colliders marked =
        Colliders.of(
            List.of(
                new Collider(1, RECT, new Attributes(0, 1, -1, 1, "", Map.of(), 0, 0, Vec.Y, 0)),
                new Collider(
                    2, new Point(1, 2), new Attributes(0, 1, -1, 1, "", Map.of(), 0, 0, null, -7)),
                new Collider(
                    3,
                    RECT,
                    new Attributes(1, 2, 3, 4, "key", Map.of(), 5, 6, new Vec(0.6, 0, -0.8), 7))));
    Filter apart =
        new Filter(null, Filter.ALL_KINDS, List.of(), new long[0], null, new long[] {-7, 7});
    return List.of(
        new Write(1, patches, new WriteStamp(-8, 9), reply()),
        new CheckPatches(2, patches, reply()),
        new Written(new Report(new long[0], IDS, new long[0], 0, 0, List.of()), 4),
        new Looked(marked, 3),
        new Select(1, new Selection(null, apart), reply()),
        new CheckWrite(1, new long[0], List.of(), new Room(IDS, 7, 8, 0.5), reply()),
        new Entity.CallOff(reply()));
  }

  private static List<Object> matches() {
    Keys keys = new Keys();
    keys.put(5, "é");
    KnownContacts known = new KnownContacts(3, IDS, keys);
    ByteString bytes = ByteString.copyFromUtf8("ab");
    return List.of(
        new Counted(4, 5, false, new Span(6, 7), false, 2, 3),
        new Create(SETTINGS.kept(new Keeping(true, 1.5, -2)), reply()),
        new TakeSnapshot(reply()),
        new Snapshotted(-3, SETTINGS),
        new Lose(4, reply()),
        new RunSteps(
            -1,
            List.of(new RelayProtocol.Step("w", bytes, true, new WriteStamp(-2, 3), known)),
            reply()),
        new Ran(List.of(new RelayProtocol.Outcome(1, 5, bytes, known, true))),
        new CopyAll(3, reply()));
  }

  private static List<Object> feeds() {
    FeedSpec feed = new FeedSpec(-1, "f", 2, -3, 4.5, 6, "é", 7);
    Fixes fixes = new Fixes(new double[] {1.5, 2}, new Collider(0, RECT), List.of("a", "é"));
    return List.of(
        new Write(
            1,
            Changes.moving(IDS, new double[] {1, 2, 3, 4}).withFixes(fixes),
            WriteStamp.NONE,
            reply()),
        new Written(new Report(new long[0], 0, 0).withStale(IDS), 4),
        new Create(SETTINGS.withFeeds(List.of(feed)), reply()),
        new WorldProtocol.AddFeed(feed, reply()),
        new WorldProtocol.DropFeed("f", reply()),
        new Freeze(true, reply()),
        new RegistryProtocol.Flush(2, reply()),
        new RegistryProtocol.ZonesChanged(3, reply()),
        new RegistryProtocol.FetchZones(-1, -2, 3, reply()),
        new RegistryProtocol.ZoneDelta(-2, 3, true, POINTS, IDS));
  }

  private static List<Object> parcels() {
    return List.of(
        new Post.Parcel(
            "from", List.of(new Post.Letter("c:1", "cell.search", Columns.of(new byte[] {1, 2})))),
        new Apply(
            new Delta(1, 2, 3, false, POINTS, IDS, 4, BitSet.valueOf(new long[] {2}), true),
            reply()));
  }

  private static List<Object> worldAndNode() {
    return List.of(
        new Create(SETTINGS, reply()),
        new Create(SETTINGS.with(true, true, 2.5), reply()),
        new Resolve(reply()),
        new Update(new LayoutChange(RECT, 3, 0, WorldSettings.Axis.X, 0.0), reply()),
        new Update(new LayoutChange(null, null, null, WorldSettings.Axis.AUTO, null), reply()),
        new Rebalance(reply()),
        new Clear(new WriteStamp(1, 2), reply()),
        new Delete(new WriteStamp(1, 3), reply()),
        SPEC,
        new InUse(5, reply()),
        new Usage(true),
        new RequestVote(-5, reply()),
        new Vote(true, BitSet.valueOf(new long[] {0x105}), BitSet.valueOf(new long[] {2}), true),
        new RequestConsent(1, 2, true, reply()),
        new Consent(true),
        new GetLoad(reply()),
        new GetUsage(reply()),
        new Usages(List.of(new WorldAccount.Used("w", 1, 2, 3))),
        new Load(1, 2, 3, 4, 5.5, "a:1", true));
  }

  private static Colliders shapes() {
    Attributes described =
        new Attributes(1, 2, 3, 4, "key", Map.of("list", List.of(true, 1.5, "text")), 5, 6);
    return Colliders.of(
        List.of(
            new Collider(1, new Point(1, 2), described),
            new Collider(2, new Box(1, 2, 1, 0, 3, 4)),
            new Collider(3, new Capsule(1, 2, 3, 4, 5)),
            new Collider(4, Polygon.posed(new double[] {0, 0, 2, 0, 0, 2}, true, 1, 1, 0)),
            new Collider(5, new Ball(new double[] {1, 2, 3}, 4)),
            new Collider(6, new Polygon(0, 0, 2, 0, 0, 2, 0, 0)),
            new Collider(7, new SolidCapsule(Vec.X, Vec.Y, 2).turnedTo(Quaternion.of(1, 2, 3, 4))),
            new Collider(
                8,
                Figures.shapeOf(
                        new Figure(
                            ShapeKind.COMPOUND,
                            false,
                            List.of(
                                new ConvexPart(new Cuboid(Vec.X, Vec.Z, Quaternion.NONE)),
                                new ConvexPart(new Hull(1, 2, 3)),
                                new Mesh(
                                    new double[] {0, 0, 0, 1, 0, 0, 0, 1, 0}, new int[] {0, 1, 2})),
                            null))
                    .movedTo(4, 5, 6))));
  }

  @SuppressWarnings("unchecked")
  private static <R> Reply<R> reply() {
    return (Reply<R>) REPLY;
  }
}
