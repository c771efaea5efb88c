package dev.nyala.chain.execution;

/** Lets any thread stop the execution of a block. */
public final class Interruption {
  private volatile boolean requested;

  /** Makes execution throw {@link BlockInterruptedException} at its next check. */
  public void request() {
    requested = true;
  }

  public boolean isRequested() {
    return requested;
  }
}
