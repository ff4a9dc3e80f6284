package io.quadrat.grid.core;

import io.quadrat.index.tree.Layout;
import io.quadrat.index.visit.FeedSpec;
import java.util.List;

/**
 * One generation of a world: its settings, and how it is cut into registries and cells.
 *
 * @param id names the stored data; a cleared or re-created world has a new one
 * @param generation rises with every change
 * @param epoch rises when cells change their meaning, as with new bounds
 * @param cells the paths of the cells, from low to high
 */
public record WorldSpec(
    WorldSettings settings, long id, long generation, long epoch, int registries, int[] cells) {
  public List<FeedSpec> feeds() {
    return settings.keeping().feeds();
  }

  public Layout layout() {
    return new Layout(settings.bounds(), settings.xFirst(), cells);
  }

  /** Whether it has one cell and one registry, which are then one actor. */
  public boolean isSmall() {
    return registries == 1 && cells.length == 1;
  }

  public Address.OfCell cell(int index) {
    return new Address.OfCell(id, epoch, cells[index], registries);
  }

  public Address.OfRegistry registry(int index) {
    return new Address.OfRegistry(id, index);
  }
}
