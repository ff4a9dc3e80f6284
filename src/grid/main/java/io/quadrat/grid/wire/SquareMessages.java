package io.quadrat.grid.wire;

import static io.quadrat.grid.wire.Values.each;

import io.quadrat.clustering.Aggregate;
import io.quadrat.clustering.GridView;
import io.quadrat.clustering.MapRules;
import io.quadrat.clustering.Projection;
import io.quadrat.clustering.Square;
import io.quadrat.clustering.SquareSum;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.CellProtocol.SumSquares;
import io.quadrat.wire.JobWire;
import io.quadrat.wire.JobWire.SquaresPart;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;

/** Converts the grid method's job, and a cell's share of its map clusters. */
final class SquareMessages {
  private static final EnumTable<MapRules.Method, JobWire.MapRules.Method> METHODS =
      new EnumTable<>(
          Map.of(
              MapRules.Method.GREEDY, JobWire.MapRules.Method.GREEDY,
              MapRules.Method.GRID, JobWire.MapRules.Method.GRID,
              MapRules.Method.DENSITY, JobWire.MapRules.Method.DENSITY,
              MapRules.Method.PROPERTY, JobWire.MapRules.Method.PROPERTY));

  private SquareMessages() {}

  static JobWire.SumSquares writeJob(SumSquares job) {
    GridView view = job.view();
    return JobWire.SumSquares.newBuilder()
        .setJob(job.job())
        .setCentres(JobMessages.writeCentres(job.centres()))
        .setGeographic(view.projection().geographic())
        .setBounds(Values.write(view.projection().bounds()))
        .setRules(writeRules(view.rules()))
        .addAllSummed(view.wanted().summed())
        .addAllCounted(view.wanted().counted())
        .addAllWindow(each(view.window(), Values::write))
        .setZoom(view.zoom())
        .setLeaves(view.leaves())
        .build();
  }

  static SumSquares readJob(JobWire.SumSquares in, Reply<GridView.Part> reply) {
    GridView view =
        new GridView(
            new Projection(in.getGeographic(), Values.read(in.getBounds())),
            readRules(in.getRules()),
            new Aggregate.Wanted(List.copyOf(in.getSummedList()), List.copyOf(in.getCountedList())),
            each(in.getWindowList(), Values::read),
            in.getZoom(),
            in.getLeaves());
    return new SumSquares(in.getJob(), JobMessages.readCentres(in.getCentres()), view, reply);
  }

  static SquaresPart writePart(GridView.Part part) {
    SquaresPart.Builder out = SquaresPart.newBuilder();
    for (SquareSum sum : part.sums()) {
      out.addSums(
          SquaresPart.Sum.newBuilder()
              .setSquare(writeSquare(sum.square()))
              .setTightest(writeSquare(sum.tightest()))
              .setTally(JobMessages.writeTally(sum.tally()))
              .setFingerprint(sum.fingerprint())
              .addAllAggregates(each(sum.aggregates(), SquareMessages::writeAggregate))
              .setKept(Values.write(sum.kept())));
    }
    return out.build();
  }

  static GridView.Part readPart(SquaresPart in) {
    return new GridView.Part(
        each(
            in.getSumsList(),
            sum ->
                new SquareSum(
                    readSquare(sum.getSquare()),
                    readSquare(sum.getTightest()),
                    JobMessages.readTally(sum.getTally()),
                    sum.getFingerprint(),
                    each(sum.getAggregatesList(), SquareMessages::readAggregate),
                    Values.read(sum.getKept()))));
  }

  private static JobWire.MapRules writeRules(MapRules rules) {
    JobWire.MapRules.Builder out =
        JobWire.MapRules.newBuilder()
            .setMethod(METHODS.write(rules.method()))
            .setRadius(rules.radius())
            .setExtent(rules.extent())
            .setMinZoom(rules.minZoom())
            .setMaxZoom(rules.maxZoom())
            .setMinPoints(rules.minPoints())
            .setMinWeight(rules.minWeight())
            .setAtHeaviest(rules.atHeaviest());
    rules
        .levels()
        .forEach(
            level ->
                out.addLevelsBuilder().setFromZoom(level.fromZoom()).setProperty(level.property()));
    return out.build();
  }

  private static MapRules readRules(JobWire.MapRules in) {
    return new MapRules(
        METHODS.read(in.getMethod()),
        in.getRadius(),
        in.getExtent(),
        in.getMinZoom(),
        in.getMaxZoom(),
        in.getMinPoints(),
        in.getMinWeight(),
        each(
            in.getLevelsList(),
            level -> new MapRules.Level(level.getFromZoom(), level.getProperty())),
        in.getAtHeaviest());
  }

  private static SquaresPart.Square writeSquare(Square square) {
    return SquaresPart.Square.newBuilder()
        .setZoom(square.zoom())
        .setColumn(square.column())
        .setRow(square.row())
        .build();
  }

  private static Square readSquare(SquaresPart.Square in) {
    return new Square(in.getZoom(), in.getColumn(), in.getRow());
  }

  private static SquaresPart.Aggregate writeAggregate(Aggregate aggregate) {
    SquaresPart.Aggregate.Builder out =
        SquaresPart.Aggregate.newBuilder()
            .setProperty(aggregate.property())
            .setCount(aggregate.count())
            .setSum(aggregate.sum().toString())
            .setMin(aggregate.min())
            .setMax(aggregate.max());
    aggregate
        .values()
        .forEach(each -> out.addValuesBuilder().setValue(each.value()).setTimes(each.times()));
    return out.build();
  }

  private static Aggregate readAggregate(SquaresPart.Aggregate in) {
    return new Aggregate(
        in.getProperty(),
        in.getCount(),
        new BigDecimal(in.getSum()),
        in.getMin(),
        in.getMax(),
        each(in.getValuesList(), times -> new Aggregate.Times(times.getValue(), times.getTimes())));
  }
}
