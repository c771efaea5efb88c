package dev.nyala.chain.runtime;

import java.util.concurrent.ThreadFactory;

/** Makes the node's threads. */
public final class Threads {
  /**
   * Room for the deepest call chain that a valid contract can make, so that the JVM's stack never
   * ends an action. Only the pages that are used are backed by memory.
   */
  private static final long STACK_BYTES = 256L << 20;

  private Threads() {}

  /** Daemon threads named {@code name-0}, {@code name-1} and so on, on which contracts may run. */
  public static ThreadFactory named(String name) {
    return Thread.ofPlatform().name(name + "-", 0).daemon().stackSize(STACK_BYTES).factory();
  }
}
