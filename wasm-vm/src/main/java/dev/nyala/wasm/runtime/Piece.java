package dev.nyala.wasm.runtime;

/**
 * A stretch of a {@link SplitFunction}'s code, small enough for HotSpot to compile. An interpreter
 * in a contract changes pieces twice for each instruction, and a class's method is found faster
 * than an interface's.
 */
public abstract class Piece {
  /** What {@link #run} returns when the function has returned. */
  public static final int RETURNED = -1;

  /** Runs from a label until control leaves this piece, and returns the label to go on at. */
  public abstract int run(
      SplitFunction function, long[] frame, Machine machine, int depth, int label);
}
