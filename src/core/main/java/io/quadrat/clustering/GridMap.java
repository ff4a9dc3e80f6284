package io.quadrat.clustering;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.plane.Point;
import io.quadrat.work.Deadline;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The map clusters of the grid method in one view, merged from the sums of the cells. */
public final class GridMap {
  private final GridView view;
  private final MapRules rules;
  private final List<SquareSum> shown;

  /** For the shown squares, and all that hold them. */
  private final Map<Square, Mass> masses = new HashMap<>();

  private record Mass(long count, BigDecimal weight) {
    Mass plus(Mass other) {
      return new Mass(count + other.count, weight.add(other.weight));
    }
  }

  public GridMap(GridView view, List<GridView.Part> parts) {
    this.view = view;
    rules = view.rules();
    Map<Square, List<SquareSum>> shares = new HashMap<>();
    for (GridView.Part part : parts) {
      for (SquareSum sum : part.sums()) {
        Deadline.checkpoint();
        Mass mass = new Mass(sum.tally().count(), sum.tally().weight());
        for (int zoom = sum.square().zoom(); zoom >= rules.minZoom(); zoom--) {
          masses.merge(sum.square().at(zoom), mass, Mass::plus);
        }
        if (sum.square().zoom() == view.level()) {
          shares.computeIfAbsent(sum.square(), first -> new ArrayList<>()).add(sum);
        }
      }
    }
    shown =
        shares.entrySet().stream()
            .map(each -> SquareSum.join(each.getKey(), each.getValue()))
            .toList();
  }

  /** The markers in the window, by their smallest id. */
  public Stream<Marker> markers() {
    return markersOf(shown)
        .filter(
            marker ->
                view.window().stream()
                    .anyMatch(box -> box.holds(marker.onMap().x(), marker.onMap().y())));
  }

  /** Needs a view of the next zoom, with the square around the first leaf's position. */
  public Optional<Marker.Opened> open(Marker.Id id, Point firstLeaf) {
    Point onMap = view.projection().onMap(firstLeaf);
    Square square = Square.finest(onMap.x(), onMap.y(), rules).at(id.maxZoom());
    List<SquareSum> children =
        shown.stream().filter(sum -> sum.square().at(id.maxZoom()).equals(square)).toList();
    if (children.isEmpty() || !isCluster(square)) {
      return Optional.empty();
    }
    SquareSum whole = SquareSum.join(square, children);
    return Optional.of(cluster(whole))
        .filter(cluster -> id.equals(cluster.id()))
        .map(
            cluster ->
                new Marker.Opened(
                    cluster, markersOf(children).toList(), whole.kept().first(view.leaves())));
  }

  private Stream<Marker> markersOf(List<SquareSum> sums) {
    return sums.stream()
        .flatMap(
            sum ->
                rules.isCluster(view.zoom(), sum.tally().count(), sum.tally().weight())
                    ? Stream.of(cluster(sum))
                    : lonePoints(sum))
        .sorted(Comparator.comparing(Marker::firstLeaf, Long::compareUnsigned));
  }

  private Stream<Marker> lonePoints(SquareSum sum) {
    int minZoom = rules.firstZoom(view.zoom(), zoom -> !isCluster(sum.square().at(zoom)));
    return IntStream.range(0, sum.kept().size())
        .mapToObj(row -> Marker.lone(sum.kept(), row, view.projection(), minZoom, view.wanted()));
  }

  private Marker cluster(SquareSum sum) {
    Tally tally = sum.tally();
    Rect bounds = requireNonNull(tally.bounds());
    int heaviest = Marker.heaviest(sum.kept(), IntStream.range(0, sum.kept().size()));
    double[] mean = tally.centroid(false);
    Point centroid = Point.nearestIn(view.projection().onMap(bounds), mean[0], mean[1]);
    boolean atMember = rules.standsAtMember(bounds);
    Point position =
        atMember
            ? new Point(sum.kept().x(heaviest), sum.kept().y(heaviest))
            : view.projection().inWorld(centroid, bounds);
    return new Marker(
        position,
        atMember ? view.projection().onMap(position) : centroid,
        tally.count(),
        tally.weight().doubleValue(),
        bounds,
        rules.firstZoom(
            sum.square().zoom(), zoom -> massOf(sum.square().at(zoom)).count == tally.count()),
        sum.aggregates(),
        new Marker.Id(sum.tightest().zoom(), sum.kept().id(0), sum.fingerprint()),
        null);
  }

  private boolean isCluster(Square square) {
    return rules.isCluster(square.zoom(), massOf(square).count, massOf(square).weight);
  }

  private Mass massOf(Square square) {
    return requireNonNull(masses.get(square));
  }
}
