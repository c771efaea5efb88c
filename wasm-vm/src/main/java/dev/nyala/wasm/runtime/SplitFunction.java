package dev.nyala.wasm.runtime;

/**
 * A function whose code, frame or parameter list does not fit a JVM method. Its code is cut into
 * pieces that hand control to each other. Its first variables live in an array on the heap, and any
 * others in the machine's {@link Overflow}.
 */
public final class SplitFunction {
  /** The label at which the function starts. */
  public static final int START = 0;

  /** The variable that holds the result. It is the first, so that it is always on the heap. */
  public static final int RESULT = 0;

  /**
   * A frame's size, in variables.
   *
   * @param locals the first ones, which start as zero unless they are parameters
   * @param onHeap the first ones, which lie in the array
   */
  public record Shape(int variables, int locals, int onHeap) {}

  private final Piece[] pieceByLabel;
  private final int[][] branchTables;
  private final Shape shape;

  public SplitFunction(Piece[] pieceByLabel, int[][] branchTables, Shape shape) {
    this.pieceByLabel = pieceByLabel;
    this.branchTables = branchTables;
    this.shape = shape;
  }

  /**
   * Runs the function on {@code count} arguments, which start at {@code from}. Those beyond the end
   * of the array are in the caller's overflow.
   */
  public long call(long[] arguments, int from, int count, Machine machine, int depth) {
    machine.spend(shape.locals());
    long[] frame = new long[shape.onHeap()];
    boolean overflows = shape.variables() > frame.length;
    long callerStart = machine.overflow.start();
    if (overflows) {
      machine.overflow.open(shape.variables(), shape.locals());
    }
    for (int i = 0; i < count; i++) {
      int source = from + i;
      long argument =
          source < arguments.length
              ? arguments[source]
              : machine.overflow.get(callerStart + source);
      if (i < frame.length) {
        frame[i] = argument;
      } else {
        Overflow.store(argument, machine, i);
      }
    }
    int label = START;
    while (label != Piece.RETURNED) {
      label = pieceByLabel[label].run(this, frame, machine, depth, label);
    }
    if (overflows) {
      machine.overflow.close(callerStart);
    }
    return frame[RESULT];
  }

  /** The label that a {@code br_table} selects. */
  public static int branch(int selector, int table, SplitFunction function) {
    int[] labels = function.branchTables[table];
    return labels[selector >= 0 && selector < labels.length ? selector : labels.length - 1];
  }
}
