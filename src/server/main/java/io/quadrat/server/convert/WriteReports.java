package io.quadrat.server.convert;

import com.google.common.collect.Streams;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.collider.Keys;
import io.quadrat.v1.WriteReport;
import java.util.Arrays;

/** What a batch of changes did, as a message. */
public final class WriteReports {
  private WriteReports() {}

  /** The changes give the reported ids their keys. */
  public static WriteReport of(Report report, io.quadrat.v1.Changes changes) {
    WriteReport.Builder message =
        WriteReport.newBuilder()
            .setRemovedCount(report.removed())
            .setOutsideCount(report.outside());
    if (report.unknown().length + report.unmatched().length + report.stale().length > 0) {
      Arrays.stream(report.unknown()).forEach(message::addUnknownIds);
      Arrays.stream(report.unmatched()).forEach(message::addUnmatchedIds);
      Arrays.stream(report.stale()).forEach(message::addStaleIds);
      Keys keys = new Keys();
      Streams.concat(
              changes.getRemoveKeysList().stream(),
              changes.getPatchList().stream()
                  .map(patch -> patch.getCollider().getKey())
                  .filter(key -> !key.isEmpty()),
              changes.getMove().getKeysList().stream())
          .forEach(key -> keys.put(Ids.ofKey(key), key));
      message.addAllUnknownKeys(keys.of(report.unknown()));
      message.addAllUnmatchedKeys(keys.of(report.unmatched()));
      message.addAllStaleKeys(keys.of(report.stale()));
    }
    return message.build();
  }
}
