package dev.nyala.chainbase;

import java.nio.file.Path;

/** What a sort of more than fits in memory may use: a folder, and a budget of heap. */
record SortSpace(Path folder, long heapBytes) {
  /** For a reader that knows of no store. */
  static final SortSpace DEFAULT =
      new SortSpace(Path.of(System.getProperty("java.io.tmpdir")), 16 << 20);

  /** Smaller reads from many places at once would leave the disk seeking. */
  private static final int READ_BYTES_MIN = 32 << 10;

  private static final int READ_BYTES_MAX = 256 << 10;
  private static final int FAN_IN_MIN = 8;
  private static final int PORTION_BYTES_MIN = 4 << 20;
  private static final int SMALL_RUNS = 64;

  /**
   * Returns the size of the next portion of a sort that has taken so many bytes. Small portions are
   * sorted within the processor's cache, and large ones keep the runs of a large sort few. Two can
   * be held at once, and a buffer may be half empty.
   */
  long portionBytes(long bytesSoFar) {
    return Math.min(Math.max(PORTION_BYTES_MIN, bytesSoFar / SMALL_RUNS), heapBytes / 4);
  }

  /** Returns the space for each of so many sorts that work side by side. */
  SortSpace sharedBy(int sorts) {
    return new SortSpace(folder, heapBytes / sorts);
  }

  /** Returns the number of runs that are merged into one. */
  int fanIn() {
    return Math.clamp(heapBytes / 2 / READ_BYTES_MIN, FAN_IN_MIN, Integer.MAX_VALUE);
  }

  /** Returns the buffer for each of so many runs that are read together. */
  int readBytes(int runs) {
    return Math.clamp(heapBytes / 2 / runs, READ_BYTES_MIN, READ_BYTES_MAX);
  }
}
