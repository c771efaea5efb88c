package dev.nyala.chain.execution;

/** Lets any thread stop the execution of a block. */
public final class Interruption {
  private volatile boolean requested;

  /** Makes execution throw {@link BlockInterruptedException} at its next check. */
  public void request() {
    requested = true;
  }

  /** Withdraws the request, so that this object can serve another block. */
  public void clear() {
    requested = false;
  }

  public boolean isRequested() {
    return requested;
  }
}
