package dev.nyala.wasm.runtime;

/** A stretch of a {@link SplitFunction}'s code, small enough for HotSpot to compile. */
public interface Piece {
  /** What {@link #run} returns when the function has returned. */
  int RETURNED = -1;

  /** Runs from a label until control leaves this piece, and returns the label to go on at. */
  int run(SplitFunction function, long[] frame, Machine machine, int depth, int label);
}
