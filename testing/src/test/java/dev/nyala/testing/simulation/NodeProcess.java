package dev.nyala.testing.simulation;

import dev.nyala.platform.threads.EventLoop;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * One life of a node's process: its threads, which the world interleaves at random, and its death.
 */
final class NodeProcess {
  /** Unwinds the task during which a process died. */
  static final class Death extends Error {
    Death() {
      super(null, null, false, false);
    }
  }

  private static final Duration TASK_LAG = Duration.ofNanos(400_000);

  private final World world;
  private final InstantSource clock;
  private final Consumer<Throwable> onFailure;
  private final List<Loop> loops = new ArrayList<>();
  private boolean isAlive = true;

  NodeProcess(World world, InstantSource clock, Consumer<Throwable> onFailure) {
    this.world = world;
    this.clock = clock;
    this.onFailure = onFailure;
  }

  boolean isAlive() {
    return isAlive;
  }

  void die() {
    isAlive = false;
  }

  EventLoop newLoop() {
    loops.add(new Loop());
    return loops.getLast();
  }

  /** A thread that does each task either before its caller goes on, or after the caller's task. */
  Executor nowOrLater() {
    EventLoop later = new Loop();
    return task -> {
      if (world.chance(0.7)) {
        task.run();
      } else {
        later.execute(task);
      }
    };
  }

  /** Holds up one thread, as a slow disk does, or all of them, as a collector does. */
  void stall(Duration span) {
    List<Loop> stalled = world.chance(0.3) ? loops : List.of(world.oneOf(loops));
    stalled.forEach(loop -> loop.stalledUntil = world.now().plus(span));
  }

  void run(Runnable task) {
    try {
      if (isAlive) {
        task.run();
      }
    } catch (RuntimeException | Error failure) {
      fail(failure);
    }
  }

  /** What a dead process throws on its way out is nothing that happened. */
  void fail(Throwable failure) {
    if (isAlive) {
      onFailure.accept(failure);
    }
  }

  private final class Loop implements EventLoop {
    private final Deque<Runnable> tasks = new ArrayDeque<>();
    private Instant stalledUntil = Instant.EPOCH;

    @Override
    public Instant instant() {
      return clock.instant();
    }

    @Override
    public void execute(Runnable task) {
      tasks.add(task);
      if (tasks.size() == 1) {
        world.after(world.upTo(TASK_LAG), this::runNext);
      }
    }

    @Override
    public EventLoop.Timer schedule(Duration delay, Runnable task) {
      var isCancelled = new AtomicBoolean();
      world.after(
          delay,
          () -> {
            if (!isCancelled.get()) {
              execute(
                  () -> {
                    if (!isCancelled.get()) {
                      task.run();
                    }
                  });
            }
          });
      return () -> isCancelled.set(true);
    }

    private void runNext() {
      if (world.now().isBefore(stalledUntil)) {
        world.after(Duration.between(world.now(), stalledUntil), this::runNext);
      } else if (isAlive) {
        run(tasks.element());
        tasks.remove();
        if (!tasks.isEmpty()) {
          world.after(world.upTo(TASK_LAG), this::runNext);
        }
      }
    }
  }
}
