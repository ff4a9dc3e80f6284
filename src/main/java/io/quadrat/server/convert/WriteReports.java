package io.quadrat.server.convert;

import io.quadrat.grid.protocol.Report;
import io.quadrat.index.Ids;
import io.quadrat.index.Keys;
import io.quadrat.v1.WriteReport;
import java.util.Arrays;
import java.util.stream.Stream;

/** What a batch of changes did, as a message. */
public final class WriteReports {
  private WriteReports() {}

  /** The changes give the unknown ids their keys. */
  public static WriteReport of(Report report, io.quadrat.v1.Changes changes) {
    WriteReport.Builder message =
        WriteReport.newBuilder()
            .setRemovedCount(report.removed())
            .setOutsideCount(report.outside());
    Arrays.stream(report.unknown()).forEach(message::addUnknownIds);
    if (report.unknown().length > 0) {
      Keys keys = new Keys();
      Stream.concat(changes.getRemoveKeysList().stream(), changes.getMove().getKeysList().stream())
          .forEach(key -> keys.put(Ids.ofKey(key), key));
      message.addAllUnknownKeys(keys.of(report.unknown()));
    }
    return message.build();
  }
}
