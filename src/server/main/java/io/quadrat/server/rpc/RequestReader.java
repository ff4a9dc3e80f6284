package io.quadrat.server.rpc;

import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.QueryBatch;
import io.quadrat.grid.call.WalkBatch;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.Selection;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.ChangesReader;
import io.quadrat.server.convert.FilterReader;
import io.quadrat.server.convert.MoveColumns;
import io.quadrat.server.convert.QueryReader;
import io.quadrat.server.convert.QueryRuns;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.server.convert.SlideReader;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Walks;
import io.quadrat.v1.WriteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks the parts of a request against its world, and converts them. A fault names its field. */
record RequestReader(ShapeReader shapes) {
  RequestReader(Coordinator call) {
    this(new ShapeReader(call.settings(), call.host().limits(), call.host()));
  }

  static WriteStamp stamp(WriteOrder order) {
    return new WriteStamp(order.getWriter(), order.getSequence());
  }

  Changes changes(io.quadrat.v1.Changes changes, MoveColumns moves) {
    return BadField.in("changes", () -> new ChangesReader(shapes).read(changes, moves));
  }

  WalkBatch walks(List<Walks> walks) {
    return new SlideReader(shapes).walks(walks);
  }

  QueryBatch queries(QueryRuns queries, boolean withKeys, boolean keepGoing) {
    return new QueryReader(shapes).batch(queries, withKeys, keepGoing);
  }

  Selection selection(io.quadrat.v1.Selection selection) {
    return BadField.in("selection", () -> new FilterReader(shapes).selection(selection));
  }

  Region viewport(io.quadrat.v1.Rect bounds) {
    return BadField.in("bounds", () -> shapes.viewport(bounds));
  }

  /** Checks the options of contacts, and gives their region. */
  @Nullable Shape contactRegion(String name, ContactOptions options) {
    shapes.requireFewDimensions("contacts");
    if (options.getNormals()) {
      shapes.requireFlatSpace("normals of contacts");
    }
    return options.hasRegion()
        ? BadField.in(name + ".region", () -> shapes.region(options.getRegion()))
        : null;
  }
}
