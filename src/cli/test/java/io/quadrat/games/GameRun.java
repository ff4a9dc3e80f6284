package io.quadrat.games;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.Vec;
import io.quadrat.testing.Nodes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Games of ten million walks. Takes -Dseed, -Dwalks, and -Dmodel for an OBJ file to stand in each
 * room. Its name keeps it out of {@code mvn verify}.
 */
class GameRun {
  @Test
  void noCharacterCrossesASurface() throws IOException {
    String file = System.getProperty("model");
    List<Vec> model = file == null ? List.of() : inUnitCube(triangles(Path.of(file)));
    long first = Long.getLong("seed", 1);
    int walks = Integer.getInteger("walks", 10_000_000);
    Map<String, Integer> seen = new ConcurrentSkipListMap<>(Map.of("walks", 0));
    AtomicLong seeds = new AtomicLong(first);
    List<String> fouls = new CopyOnWriteArrayList<>();
    IntStream.range(0, Runtime.getRuntime().availableProcessors())
        .parallel()
        .forEach(
            thread -> {
              while (seen.get("walks") < walks && fouls.size() < 20) {
                long seed = seeds.getAndIncrement();
                Game game = new Game(seed, 6, model);
                game.play(Nodes.one(), (int) (seed % 5), 1000);
                game.referee.fouls.forEach(foul -> fouls.add("seed " + seed + ", " + foul));
                game.referee.seen.forEach((what, times) -> seen.merge(what, times, Integer::sum));
                System.out.println("After seed " + seed + ": " + seen + " " + game.referee.fouls);
              }
            });
    assertThat(fouls).isEmpty();
  }

  /** Three corners for each. */
  private static List<Vec> triangles(Path obj) throws IOException {
    List<Vec> vertices = new ArrayList<>();
    List<Vec> corners = new ArrayList<>();
    for (String line : Files.readAllLines(obj, StandardCharsets.ISO_8859_1)) {
      String[] words = line.trim().split("\\s+", -1);
      if (words[0].equals("v")) {
        vertices.add(
            new Vec(
                Double.parseDouble(words[1]),
                Double.parseDouble(words[2]),
                Double.parseDouble(words[3])));
      }
      for (int last = 3; words[0].equals("f") && last < words.length; last++) {
        for (String word : List.of(words[1], words[last - 1], words[last])) {
          int number = Integer.parseInt(word.split("/", 2)[0]);
          corners.add(vertices.get(number > 0 ? number - 1 : vertices.size() + number));
        }
      }
    }
    return corners;
  }

  private static List<Vec> inUnitCube(List<Vec> corners) {
    Vec low = corners.stream().reduce(Facet::least).orElseThrow();
    Vec size = corners.stream().reduce(Facet::most).orElseThrow().minus(low);
    double longest = Math.max(size.x(), Math.max(size.y(), size.z()));
    return corners.stream().map(corner -> corner.minus(low).times(1 / longest)).toList();
  }
}
