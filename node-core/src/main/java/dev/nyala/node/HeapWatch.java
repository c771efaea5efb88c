package dev.nyala.node;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Notices a heap that is all but full. The JVM does not give up while each collection frees a
 * little, and meanwhile the node does next to nothing.
 */
final class HeapWatch {
  private static final Duration INTERVAL = Duration.ofSeconds(1);
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** One long pause may be the machine's doing, such as a suspend. */
  private static final int MIN_COLLECTIONS = 5;

  private static final double NEARLY_ALL = 0.9;

  /** The clock, and the collectors' totals. */
  record Sample(long millis, long collections, long pausedMillis) {}

  private @Nullable Sample since;

  static void start(Runnable onStuck) {
    Thread.ofPlatform().name("heap-watch").daemon().start(() -> new HeapWatch().run(onStuck));
  }

  /** Takes a sample of a heap that is nearly full, or null for one that is not. */
  boolean isStuck(@Nullable Sample now) {
    Sample first = since;
    if (now == null || first == null) {
      since = now;
      return false;
    }
    long elapsed = now.millis() - first.millis();
    if (now.pausedMillis() - first.pausedMillis() < NEARLY_ALL * elapsed) {
      since = now;
      return false;
    }
    return elapsed >= PATIENCE.toMillis()
        && now.collections() - first.collections() >= MIN_COLLECTIONS;
  }

  private void run(Runnable onStuck) {
    try {
      do {
        Thread.sleep(INTERVAL);
      } while (!isStuck(sampleIfNearlyFull()));
      onStuck.run();
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
  }

  private static @Nullable Sample sampleIfNearlyFull() {
    Runtime jvm = Runtime.getRuntime();
    if (jvm.totalMemory() - jvm.freeMemory() < NEARLY_ALL * jvm.maxMemory()) {
      return null;
    }
    long collections = 0;
    long pausedMillis = 0;
    for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
      // ZGC and Shenandoah also report their cycles, which run beside the node.
      if (!collector.getName().endsWith("Cycles")) {
        collections += collector.getCollectionCount();
        pausedMillis += collector.getCollectionTime();
      }
    }
    return new Sample(TimeUnit.NANOSECONDS.toMillis(System.nanoTime()), collections, pausedMillis);
  }
}
