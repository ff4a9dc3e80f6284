package io.quadrat.client;

import io.quadrat.v1.Collider;
import io.quadrat.v1.WatchUpdate;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What one watch holds, as its reader knows it. Not thread-safe. */
final class WatchContents {
  private final Map<Long, Collider> inside = new LinkedHashMap<>();

  Map<Long, Collider> view() {
    return Collections.unmodifiableMap(inside);
  }

  void apply(List<Long> exited, List<Collider> entered, List<Collider> moved) {
    exited.forEach(inside::remove);
    entered.forEach(collider -> inside.put(collider.getId(), collider));
    moved.forEach(collider -> inside.put(collider.getId(), collider));
  }

  /** The update that an unbroken stream would have given. */
  WatchUpdate.Builder changeTo(WatchContents now, boolean geofence) {
    WatchUpdate.Builder update = WatchUpdate.newBuilder();
    List<Collider> gone =
        inside.values().stream().filter(each -> !now.inside.containsKey(each.getId())).toList();
    gone.forEach(collider -> update.addExited(collider.getId()));
    if (gone.stream().anyMatch(collider -> !collider.getKey().isEmpty())) {
      gone.forEach(collider -> update.addExitedKeys(collider.getKey()));
    }
    now.inside.forEach(
        (id, collider) -> {
          if (!inside.containsKey(id)) {
            update.addEntered(collider);
          } else if (!geofence && !collider.equals(inside.get(id))) {
            update.addMoved(collider);
          }
        });
    return update;
  }
}
