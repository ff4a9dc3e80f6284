package io.quadrat.server.convert;

import com.google.protobuf.Struct;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.index.collider.Patch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks and converts patches, as far as that needs no stored collider. */
record PatchReader(ShapeReader shapes) {
  List<Patch> read(List<io.quadrat.v1.Patch> messages) {
    if (!messages.isEmpty()) {
      shapes.gate().requireProtocol(ProtocolVersion.OF_1_2, "patch");
    }
    List<Patch> patches = new ArrayList<>(messages.size());
    try {
      for (io.quadrat.v1.Patch patch : messages) {
        patches.add(patch(patch, patches.size()));
      }
    } catch (BadField e) {
      throw e.inside("patch[" + patches.size() + "]");
    }
    return patches;
  }

  private Patch patch(io.quadrat.v1.Patch patch, int place) {
    for (int i = 0; i < patch.getUnsetCount(); i++) {
      if (patch.getSet().containsFields(patch.getUnset(i))) {
        throw new BadField("unset[" + i + "]", "names a property that set has too");
      }
    }
    return new Patch(
        QueryReader.id("collider", patch.getCollider()),
        place,
        properties("set", patch.getSet()),
        List.copyOf(patch.getUnsetList()),
        properties("expect", patch.getExpect()),
        patch.hasLayers() ? patch.getLayers() : null,
        patch.hasMask() ? patch.getMask() : null,
        patch.hasShape() ? BadField.in("shape", () -> shapes.shape(patch.getShape())) : null);
  }

  private Map<String, @Nullable Object> properties(String field, Struct struct) {
    return BadField.in(field, () -> PropertiesReader.read(struct, shapes.limits()));
  }
}
