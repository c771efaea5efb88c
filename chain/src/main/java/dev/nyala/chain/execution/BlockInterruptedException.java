package dev.nyala.chain.execution;

/**
 * Execution stopped on request. This says nothing about the block or the transaction, and the
 * pending block can only be discarded.
 */
public final class BlockInterruptedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public BlockInterruptedException() {
    super("execution was interrupted", null, false, false);
  }
}
