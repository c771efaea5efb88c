package dev.nyala.wasm.runtime;

/**
 * A function whose code, frame or parameter list does not fit a JVM method. Its locals and operands
 * live in an array on the heap, and its code is cut into pieces that hand control to each other.
 */
public final class SplitFunction {
  /** The label at which the function starts. */
  public static final int START = 0;

  private final Piece[] pieceByLabel;
  private final int[][] branchTables;
  private final int frameLength;
  private final int resultIndex;

  public SplitFunction(
      Piece[] pieceByLabel, int[][] branchTables, int frameLength, int resultIndex) {
    this.pieceByLabel = pieceByLabel;
    this.branchTables = branchTables;
    this.frameLength = frameLength;
    this.resultIndex = resultIndex;
  }

  /** Runs the function on {@code count} arguments, which start at {@code from}. */
  public long call(long[] arguments, int from, int count, Machine machine, int depth) {
    long[] frame = new long[frameLength];
    System.arraycopy(arguments, from, frame, 0, count);
    int label = START;
    while (label != Piece.RETURNED) {
      label = pieceByLabel[label].run(this, frame, machine, depth, label);
    }
    return frame[resultIndex];
  }

  /** The label that a {@code br_table} selects. */
  public static int branch(int selector, int table, SplitFunction function) {
    int[] labels = function.branchTables[table];
    return labels[selector >= 0 && selector < labels.length ? selector : labels.length - 1];
  }

  /** An array store with its operands in the order that a stack machine has them. */
  public static void store(long value, long[] array, int index) {
    array[index] = value;
  }
}
