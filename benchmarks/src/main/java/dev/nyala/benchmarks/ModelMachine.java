package dev.nyala.benchmarks;

import dev.nyala.chain.block.Workers;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.LongSupplier;

/**
 * Plays the chain's thread and any number of workers on one real thread. Each has a clock of its
 * own, which moves by the processor time that its steps take, and the steps are taken in the order
 * of those clocks.
 */
final class ModelMachine implements Workers {
  /** Assumed: from the call that wakes a thread until it runs, and what that call takes. */
  private static final long WAKE_DELAY_NANOS = 50_000;

  private static final long WAKE_CALL_NANOS = 3_000;

  /** How long a thread waits when no step is due. */
  private static final long IDLE_NANOS = 10_000;

  private record Due(long time, Job job) {}

  private final int count;
  private final LongSupplier cpuNanos;
  private final Queue<Due> steps = new PriorityQueue<>(Comparator.comparingLong(Due::time));

  /** What the clock of the thread that is being played is ahead of the processor's. */
  private long offset;

  private long idleNanos;
  private long workerNanos;

  ModelMachine(int count, LongSupplier cpuNanos) {
    this.count = count;
    this.cpuNanos = cpuNanos;
    offset = -cpuNanos.getAsLong();
  }

  /** How long the chain's thread has waited. */
  long idleNanos() {
    return idleNanos;
  }

  /** How long all workers together have worked. */
  long workerNanos() {
    return workerNanos;
  }

  @Override
  public int count() {
    return count;
  }

  @Override
  public void start(Job job) {
    offset += WAKE_CALL_NANOS;
    steps.add(new Due(nanoTime() + WAKE_DELAY_NANOS, job));
  }

  @Override
  public void catchUp() {
    if (!steps.isEmpty()) {
      long now = nanoTime();
      playUntil(now);
      setTime(now);
    }
  }

  @Override
  public void idle() {
    long now = nanoTime();
    long next = steps.isEmpty() ? now + IDLE_NANOS : Math.max(now, steps.element().time());
    idleNanos += next - now;
    playUntil(next);
    setTime(next);
  }

  @Override
  public long nanoTime() {
    return cpuNanos.getAsLong() + offset;
  }

  /** Lets the workers end their jobs, while the chain's clock stands still. */
  void drain() {
    long now = nanoTime();
    playUntil(Long.MAX_VALUE);
    setTime(now);
  }

  private void playUntil(long time) {
    while (!steps.isEmpty() && steps.element().time() <= time) {
      Due due = steps.remove();
      setTime(due.time());
      boolean goesOn = due.job().step();
      long end = nanoTime();
      workerNanos += end - due.time();
      if (goesOn) {
        steps.add(new Due(end, due.job()));
      }
    }
  }

  private void setTime(long time) {
    offset = time - cpuNanos.getAsLong();
  }
}
