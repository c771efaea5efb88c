package dev.nyala.platform.threads;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Timer;

/** An event loop whose tasks run, and whose clock moves, only when its owner says so. */
public final class ManualLoop implements EventLoop {
  private record Task(Instant due, long sequence, Runnable action) {}

  private final PriorityQueue<Task> tasks =
      new PriorityQueue<>(Comparator.comparing(Task::due).thenComparingLong(Task::sequence));
  private Instant now;
  private long nextSequence;

  public ManualLoop(Instant start) {
    now = start;
  }

  @Override
  public synchronized Instant instant() {
    return now;
  }

  @Override
  public void execute(Runnable task) {
    schedule(Duration.ZERO, task);
  }

  @Override
  public synchronized Timer schedule(Duration delay, Runnable action) {
    var task = new Task(delay.isNegative() ? now : now.plus(delay), nextSequence++, action);
    tasks.add(task);
    return () -> cancel(task);
  }

  /** Runs every task that is due, and those that they post, without moving the clock. */
  public void runDue() {
    advance(Duration.ZERO);
  }

  /** Moves the clock forward, running each task at the time it is due. */
  public void advance(Duration span) {
    Instant end = instant().plus(span);
    while (runNextDueBy(end)) {}
  }

  private boolean runNextDueBy(Instant end) {
    Task task;
    synchronized (this) {
      task = tasks.peek();
      if (task == null || task.due().isAfter(end)) {
        now = end;
        return false;
      }
      now = tasks.remove().due();
    }
    task.action().run();
    return true;
  }

  private synchronized void cancel(Task task) {
    tasks.remove(task);
  }
}
