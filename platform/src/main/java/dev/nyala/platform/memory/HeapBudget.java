package dev.nyala.platform.memory;

/**
 * Every limit that scales with the heap: a fraction of it, and for some a floor or a ceiling. They
 * are stated together so that their sum can be judged. {@code docs/limits.md} says what happens at
 * each.
 */
public enum HeapBudget {
  /** Rows cached for execution. */
  ROW_CACHE(16, 0, 1L << 30),
  /** Final changes, at which a checkpoint is due. */
  UNSAVED_CHANGES(32, 0, 64L << 20),
  /** All changes that no checkpoint holds, beyond which they are spilled to files. */
  HELD_CHANGES(16),
  /** Compiled contracts. */
  CODE_CACHE(8, 0, 1L << 30),
  /** Cached ABIs, packed. Resolved, they take about ten times as much. */
  ABI_CACHE(64, 0, 16L << 20),
  /** Applied blocks that wait for one history store. */
  HISTORY_QUEUE(8),
  /** Applied blocks in one commit of a history store. Its pages wait outside the heap. */
  HISTORY_COMMIT(8, 64L << 20, 512L << 20),
  /** What a development chain keeps of its recent transactions. */
  KEPT_TRACES(32, 0, 64L << 20),
  /** One JSON text. Several threads may each be writing one. */
  JSON_TEXT(16, 8L << 20, 128L << 20),
  /** Each kind of decoded message from peers, for all peers together. */
  PEER_MESSAGES(8),
  /** Peers' network buffers. They lie outside the heap, where the JVM allows as much again. */
  PEER_BUFFERS(4),
  /** The ceiling on each of nodeos's memory options, whose values assume a whole machine. */
  MEMORY_OPTION(4);

  private final long bytes;

  HeapBudget(int divisor) {
    this(divisor, 0, Long.MAX_VALUE);
  }

  HeapBudget(int divisor, long floor, long ceiling) {
    bytes = Math.clamp(Runtime.getRuntime().maxMemory() / divisor, floor, ceiling);
  }

  public long bytes() {
    return bytes;
  }

  /** What was asked for, or this budget if that is less. A negative amount asks for no limit. */
  public long cap(long asked) {
    return asked < 0 ? bytes : Math.min(asked, bytes);
  }
}
