package io.quadrat.grid.wire;

import static io.quadrat.grid.wire.Values.each;

import io.quadrat.clustering.DbscanPart;
import io.quadrat.clustering.GridView;
import io.quadrat.clustering.HeatMap;
import io.quadrat.clustering.Points;
import io.quadrat.clustering.Tally;
import io.quadrat.geometry.Rect;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.CellProtocol.CancelJob;
import io.quadrat.grid.protocol.CellProtocol.Centres;
import io.quadrat.grid.protocol.CellProtocol.Gather;
import io.quadrat.grid.protocol.CellProtocol.RunDbscan;
import io.quadrat.grid.protocol.CellProtocol.SumHeat;
import io.quadrat.grid.protocol.CellProtocol.SumSquares;
import io.quadrat.wire.JobWire;
import java.math.BigDecimal;

/** The messages of a cell's clustering jobs. */
final class JobMessages {
  private JobMessages() {}

  static void addTo(MessageTypes types) {
    types.request(
        "job.gather",
        Gather.class,
        JobWire.Centres.parser(),
        gather -> writeCentres(gather.centres()),
        (JobWire.Centres in, Reply<Points> reply) -> new Gather(readCentres(in), reply));
    types.reply(
        "job.points",
        Points.class,
        JobWire.Points.parser(),
        JobMessages::writePoints,
        JobMessages::readPoints);
    types.request(
        "job.cancel",
        CancelJob.class,
        JobWire.Cancel.parser(),
        cancel -> JobWire.Cancel.newBuilder().setJob(cancel.job()).build(),
        (JobWire.Cancel in, Reply<Ack> reply) -> new CancelJob(in.getJob(), reply));
    types.request(
        "job.dbscan",
        RunDbscan.class,
        JobWire.RunDbscan.parser(),
        JobMessages::writeDbscan,
        JobMessages::readDbscan);
    types.reply(
        "job.dbscan-part",
        DbscanPart.class,
        JobWire.DbscanPart.parser(),
        JobMessages::writeLabels,
        JobMessages::readLabels);
    types.request(
        "job.heat",
        SumHeat.class,
        JobWire.SumHeat.parser(),
        JobMessages::writeHeat,
        JobMessages::readHeat);
    types.reply(
        "job.heat-part",
        HeatMap.class,
        JobWire.HeatPart.parser(),
        heat ->
            JobWire.HeatPart.newBuilder()
                .setSquares(Columns.of(heat.squares()))
                .setCounts(Columns.of(heat.counts()))
                .addAllSums(each(heat.sums(), BigDecimal::toString))
                .build(),
        in ->
            new HeatMap(
                Columns.ints(in.getSquares()),
                Columns.ints(in.getCounts()),
                each(in.getSumsList(), BigDecimal::new)));
    types.request(
        "job.squares",
        SumSquares.class,
        JobWire.SumSquares.parser(),
        SquareMessages::writeJob,
        SquareMessages::readJob);
    types.reply(
        "job.squares-part",
        GridView.Part.class,
        JobWire.SquaresPart.parser(),
        SquareMessages::writePart,
        SquareMessages::readPart);
  }

  static JobWire.Centres writeCentres(Centres centres) {
    return JobWire.Centres.newBuilder()
        .addAllBoxes(each(centres.boxes(), Values::write))
        .setSelection(Values.write(centres.selection()))
        .build();
  }

  static Centres readCentres(JobWire.Centres in) {
    return new Centres(each(in.getBoxesList(), Values::read), Values.read(in.getSelection()));
  }

  static JobWire.Tally writeTally(Tally tally) {
    JobWire.Tally.Builder out =
        JobWire.Tally.newBuilder()
            .setCount(tally.count())
            .setWeight(tally.weight().toString())
            .addAllMoments(each(tally.moments(), BigDecimal::toString));
    Rect bounds = tally.bounds();
    return (bounds == null ? out : out.setBounds(Values.write(bounds))).build();
  }

  static Tally readTally(JobWire.Tally in) {
    return new Tally(
        in.getCount(),
        new BigDecimal(in.getWeight()),
        each(in.getMomentsList(), BigDecimal::new),
        in.hasBounds() ? Values.read(in.getBounds()) : null);
  }

  private static JobWire.Points writePoints(Points points) {
    return JobWire.Points.newBuilder()
        .setIds(Columns.of(points.ids()))
        .setDimensions(points.dimensions())
        .setCoordinates(Columns.of(points.coordinates()))
        .setWeights(Columns.of(points.weights()))
        .build();
  }

  private static Points readPoints(JobWire.Points in) {
    return new Points(
        Columns.longs(in.getIds()),
        in.getDimensions(),
        Columns.doubles(in.getCoordinates()),
        Columns.doubles(in.getWeights()));
  }

  private static JobWire.RunDbscan writeDbscan(RunDbscan job) {
    return JobWire.RunDbscan.newBuilder()
        .setJob(job.job())
        .setSpec(Values.write(job.spec()))
        .setPath(job.path())
        .setSelection(Values.write(job.selection()))
        .setEps(job.rules().eps())
        .setMinPoints(job.rules().minPoints())
        .setWeighted(job.rules().weighted())
        .setSummaries(job.rules().summaries())
        .setGeographic(job.rules().geographic())
        .build();
  }

  private static RunDbscan readDbscan(JobWire.RunDbscan in, Reply<DbscanPart> reply) {
    DbscanPart.Rules rules =
        new DbscanPart.Rules(
            in.getEps(),
            in.getMinPoints(),
            in.getWeighted(),
            in.getSummaries(),
            in.getGeographic());
    return new RunDbscan(
        in.getJob(),
        Values.read(in.getSpec()),
        in.getPath(),
        Values.read(in.getSelection()),
        rules,
        reply);
  }

  private static JobWire.DbscanPart writeLabels(DbscanPart part) {
    return JobWire.DbscanPart.newBuilder()
        .setIds(Columns.of(part.ids()))
        .setComponents(Columns.of(part.components()))
        .setCore(Columns.of(part.core()))
        .setComponentCount(part.componentCount())
        .setLinkIds(Columns.of(part.linkIds()))
        .setLinkComponents(Columns.of(part.linkComponents()))
        .addAllTallies(each(part.tallies(), JobMessages::writeTally))
        .build();
  }

  private static DbscanPart readLabels(JobWire.DbscanPart in) {
    return new DbscanPart(
        Columns.longs(in.getIds()),
        Columns.ints(in.getComponents()),
        in.getCore().toByteArray(),
        in.getComponentCount(),
        Columns.longs(in.getLinkIds()),
        Columns.ints(in.getLinkComponents()),
        each(in.getTalliesList(), JobMessages::readTally));
  }

  private static JobWire.SumHeat writeHeat(SumHeat job) {
    HeatMap.Frame frame = job.frame();
    return JobWire.SumHeat.newBuilder()
        .setJob(job.job())
        .setCentres(writeCentres(job.centres()))
        .setMinX(frame.minX())
        .setMinY(frame.minY())
        .setWidth(frame.width())
        .setHeight(frame.height())
        .setColumns(frame.columns())
        .setRows(frame.rows())
        .setWraps(frame.wraps())
        .setProperty(frame.property())
        .build();
  }

  private static SumHeat readHeat(JobWire.SumHeat in, Reply<HeatMap> reply) {
    HeatMap.Frame frame =
        new HeatMap.Frame(
            in.getMinX(),
            in.getMinY(),
            in.getWidth(),
            in.getHeight(),
            in.getColumns(),
            in.getRows(),
            in.getWraps(),
            in.getProperty());
    return new SumHeat(in.getJob(), readCentres(in.getCentres()), frame, reply);
  }
}
