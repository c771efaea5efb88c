package dev.nyala.chain.block;

import java.util.concurrent.Executor;

/**
 * The threads that help the chain's own to execute a block. They may do a job at any time, or
 * never. A test or a model of a larger machine takes their steps in an order of its own.
 */
public interface Workers {
  /** One thread's work, in steps. */
  interface Job {
    /** Returns false if that was the last. */
    boolean step();
  }

  int count();

  void start(Job job);

  /** The chain's thread is about to look at what the workers have done. */
  default void catchUp() {}

  /** The chain's thread has nothing to do for a moment. */
  default void idle() {
    Thread.onSpinWait();
  }

  /** The time on the calling thread. */
  default long nanoTime() {
    return System.nanoTime();
  }

  /** Workers that take each job to its end in one task. */
  static Workers on(Executor threads, int count) {
    return new Workers() {
      @Override
      public int count() {
        return count;
      }

      @Override
      public void start(Job job) {
        threads.execute(
            () -> {
              while (job.step()) {}
            });
      }
    };
  }
}
