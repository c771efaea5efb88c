package dev.nyala.testing.simulation;

import dev.nyala.platform.threads.ManualLoop;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/**
 * The one clock and the one source of chance of a simulation. Everything that happens is a task
 * here.
 */
final class World {
  private final ManualLoop events;
  private final Instant start;
  private final RandomGenerator random;
  private final SortedMap<String, Long> counts = new TreeMap<>();

  World(long seed, Instant start) {
    this.start = start;
    events = new ManualLoop(start);
    random = new SplittableRandom(seed);
  }

  /** The true time, which no machine knows. */
  Instant now() {
    return events.instant();
  }

  Duration elapsed() {
    return Duration.between(start, now());
  }

  RandomGenerator random() {
    return random;
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  Duration upTo(Duration limit) {
    return Duration.ofNanos(1 + random.nextLong(limit.toNanos()));
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  <T> List<T> shuffled(List<T> list) {
    var copy = new ArrayList<>(list);
    Collections.shuffle(copy, random);
    return copy;
  }

  void after(Duration delay, Runnable event) {
    var _ = events.schedule(delay, event);
  }

  void run(Duration span) {
    events.advance(span);
  }

  /** Notes that something happened, so that a report can show that the faults were real. */
  void count(String what) {
    counts.merge(what, 1L, Long::sum);
  }

  SortedMap<String, Long> counts() {
    return counts;
  }
}
