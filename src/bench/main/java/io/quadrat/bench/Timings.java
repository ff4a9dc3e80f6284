package io.quadrat.bench;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Locale;
import java.util.function.Supplier;

/** The times of repeated runs, in milliseconds. */
final class Timings {
  private final DoubleArrayList millis = new DoubleArrayList();

  <T> T time(Supplier<T> work) {
    long start = System.nanoTime();
    T result = work.get();
    add((System.nanoTime() - start) / 1e6);
    return result;
  }

  void add(double time) {
    millis.add(time);
  }

  double median() {
    return percentile(50);
  }

  double percentile(double percent) {
    double[] sorted = millis.doubleStream().sorted().toArray();
    return sorted[Math.max(0, (int) Math.ceil(sorted.length * percent / 100) - 1)];
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        median() < 10 ? "p50 %.2f ms, p99 %.2f ms" : "p50 %.0f ms, p99 %.0f ms",
        median(),
        percentile(99));
  }
}
