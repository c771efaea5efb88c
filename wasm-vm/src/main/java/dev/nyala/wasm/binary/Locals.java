package dev.nyala.wasm.binary;

import java.util.Arrays;

/**
 * A function's parameters and then its locals. Kept as runs, since one run may be billions long.
 */
public final class Locals {
  private final FunctionType function;
  private final ValueType[] runTypes;
  private final long[] runEnds;
  private final long declaredBytes;

  /** Runs must not be empty; their ends count from the first parameter. */
  Locals(FunctionType function, ValueType[] runTypes, long[] runEnds, long declaredBytes) {
    this.function = function;
    this.runTypes = runTypes;
    this.runEnds = runEnds;
    this.declaredBytes = declaredBytes;
  }

  /** How many there are, parameters included. */
  public long count() {
    return runEnds.length == 0 ? function.parameters().size() : runEnds[runEnds.length - 1];
  }

  public ValueType type(long index) {
    if (index < function.parameters().size()) {
      return function.parameters().get((int) index);
    }
    int found = Arrays.binarySearch(runEnds, index);
    return runTypes[found >= 0 ? found + 1 : -found - 1];
  }

  int runCount() {
    return runEnds.length;
  }

  /** The size of the locals without the parameters. */
  long declaredBytes() {
    return declaredBytes;
  }
}
