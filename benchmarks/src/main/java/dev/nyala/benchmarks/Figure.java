package dev.nyala.benchmarks;

import java.time.Duration;

/** One result of one run. */
record Figure(String work, String unit, double value) {
  static Figure rate(String work, String things, long count, Duration time) {
    return new Figure(work, things + "/s", count * 1e9 / time.toNanos());
  }

  static Figure seconds(String work, Duration time) {
    return new Figure(work, "s", time.toNanos() / 1e9);
  }

  boolean isRate() {
    return unit.endsWith("/s");
  }
}
