package dev.nyala.testing.differential;

import dev.nyala.chain.block.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Takes the workers' steps on the chain's thread, in an order and at times that a seed decides. */
final class ShuffledWorkers implements Workers {
  private static final long IDLE_NANOS = 20_000;

  private final int count;
  private final Random random;
  private final List<Job> jobs = new ArrayList<>();
  private long now;

  ShuffledWorkers(int count, long seed) {
    this.count = count;
    this.random = new Random(seed);
  }

  @Override
  public int count() {
    return count;
  }

  @Override
  public void start(Job job) {
    jobs.add(job);
  }

  /** Now and then the workers get far ahead. */
  @Override
  public void catchUp() {
    for (int steps = random.nextInt(random.nextInt(8) == 0 ? 100 : 6); steps > 0; steps--) {
      stepOne();
    }
  }

  @Override
  public void idle() {
    now += IDLE_NANOS;
    stepOne();
  }

  @Override
  public long nanoTime() {
    return now;
  }

  /** Ends the jobs that are left, which lets go of their views. */
  void drain() {
    while (!jobs.isEmpty()) {
      stepOne();
    }
  }

  private void stepOne() {
    if (!jobs.isEmpty()) {
      Job job = jobs.remove(random.nextInt(jobs.size()));
      if (job.step()) {
        jobs.add(job);
      }
    }
  }
}
