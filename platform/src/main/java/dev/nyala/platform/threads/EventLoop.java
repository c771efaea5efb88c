package dev.nyala.platform.threads;

import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * Runs tasks one at a time, in order, and tells the time. Any thread may hand it a task.
 *
 * <p>Its queue has no bound of its own: whoever takes work from outside bounds that work, and posts
 * one task that drains it.
 */
public interface EventLoop extends Executor, InstantSource {
  /** A task that has not run yet. */
  interface Timer {
    /** Keeps the task from running, if it has not started. */
    void cancel();
  }

  /** Runs the task once the delay has passed; at once, if the delay is not positive. */
  Timer schedule(Duration delay, Runnable task);

  /**
   * Computes a value on the loop. What the supplier throws fails the future; an {@link Error} may
   * have left the loop's work half done, and fails the loop too.
   */
  default <T> CompletableFuture<T> call(Supplier<T> supplier) {
    var result = new CompletableFuture<T>();
    execute(
        () -> {
          try {
            result.complete(supplier.get());
          } catch (RuntimeException failure) {
            result.completeExceptionally(failure);
          } catch (Error fault) {
            result.completeExceptionally(fault);
            throw fault;
          }
        });
    return result;
  }

  /** Starts work on the loop that ends later. */
  default <T> CompletableFuture<T> compose(Supplier<CompletableFuture<T>> work) {
    return call(() -> List.of(work.get())).thenCompose(List::getFirst);
  }
}
