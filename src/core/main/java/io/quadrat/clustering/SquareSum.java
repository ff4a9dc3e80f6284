package io.quadrat.clustering;

import io.quadrat.index.collider.Colliders;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The points of one square of the grid method, or one cell's share of them.
 *
 * @param tightest the smallest square that holds them all
 * @param kept those that a reply may need: the first leaves and the heaviest, or all if they may be
 *     lone
 */
public record SquareSum(
    Square square,
    Square tightest,
    Tally tally,
    long fingerprint,
    List<Aggregate> aggregates,
    Colliders kept) {
  /** Adds up shares, as the sum of a square that holds them. What is kept comes in id order. */
  static SquareSum join(Square square, List<SquareSum> shares) {
    List<Aggregate> aggregates =
        IntStream.range(0, shares.get(0).aggregates.size())
            .mapToObj(
                i ->
                    shares.stream()
                        .map(share -> share.aggregates.get(i))
                        .reduce(Aggregate::plus)
                        .orElseThrow())
            .toList();
    return new SquareSum(
        square,
        shares.stream().map(SquareSum::tightest).reduce(Square::around).orElseThrow(),
        shares.stream().map(SquareSum::tally).reduce(Tally.NONE, Tally::plus),
        shares.stream().mapToLong(SquareSum::fingerprint).sum(),
        aggregates,
        Colliders.inIdOrder(shares.stream().map(SquareSum::kept).toList()));
  }
}
