package dev.nyala.chain.block;

import java.util.BitSet;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Which of a block's transactions may run ahead next, by position. The earliest goes first, since
 * the commits wait for it. Thread-safe.
 *
 * <pre>
 * READY ─► RUNNING ─► DONE ─► IN_TURN
 *   ▲                  │
 *   └──── WAITING ◄────┘
 * </pre>
 */
final class AttemptQueue {
  static final int NONE = -1;

  /** How far beyond the turn a transaction may run. A chain of slow ones needs a long start. */
  static final int LEAD = 128;

  /** The lead grows in steps, so that the chain's thread seldom has to wake a worker. */
  static final int LEAD_STEP = 16;

  /** While finished attempts hold more, no further transaction starts. */
  static final long BYTES_MAX = 8 << 20;

  /** One whose inputs change more often runs in its turn. */
  static final int RUNS_MAX = 6;

  enum Stage {
    READY,
    RUNNING,
    /** It has run, and is likely to be kept. */
    DONE,
    /** It has failed, and will fail again unless what it read changes. */
    FAILED,
    /** It runs again after an earlier transaction has. */
    WAITING,
    /** Workers leave it alone. */
    IN_TURN
  }

  private final AtomicReferenceArray<Stage> stages;
  private final BitSet ready;
  private final BitSet waiting = new BitSet();
  private final int[] awaited;
  private final int[] runs;
  private final long[] bytes;
  private long bytesHeld;
  private int turn;
  private volatile int startedEnd;

  AttemptQueue(BitSet chosen, int size) {
    stages = new AtomicReferenceArray<>(size);
    for (int position = 0; position < size; position++) {
      stages.setPlain(position, chosen.get(position) ? Stage.READY : Stage.IN_TURN);
    }
    ready = (BitSet) chosen.clone();
    awaited = new int[size];
    runs = new int[size];
    bytes = new long[size];
  }

  /** It takes no lock, so that a thread may spin on it. */
  Stage stageOf(int position) {
    return stages.get(position);
  }

  /** No transaction from this position on has been started. */
  int startedEnd() {
    return startedEnd;
  }

  synchronized boolean hasReady() {
    return next() != NONE;
  }

  /** Returns the position that the caller is to run, or {@link #NONE}. */
  synchronized int claim() {
    int position = next();
    if (position != NONE) {
      move(position, Stage.RUNNING);
      runs[position]++;
      startedEnd = Math.max(startedEnd, position + 1);
    }
    return position;
  }

  /** Ends a run. Returns false if the transaction's turn has come meanwhile. */
  synchronized boolean finish(int position, boolean succeeded, long size) {
    if (stageOf(position) != Stage.RUNNING) {
      return false;
    }
    hold(position, size);
    move(position, succeeded ? Stage.DONE : Stage.FAILED);
    return true;
  }

  /** Has a finished one run again, after the one at {@code after}, which may be {@link #NONE}. */
  synchronized void retry(int position, int after) {
    if (!isFinished(position)) {
      return;
    }
    awaited[position] = after;
    boolean waits = after >= turn && stageOf(after) != Stage.DONE;
    move(
        position, runs[position] >= RUNS_MAX ? Stage.IN_TURN : waits ? Stage.WAITING : Stage.READY);
  }

  /** Lets those run that wait for this position. */
  synchronized void release(int position) {
    for (int each = waiting.nextSetBit(position); each >= 0; each = waiting.nextSetBit(each + 1)) {
      if (awaited[each] == position) {
        move(each, Stage.READY);
      }
    }
  }

  /** Takes the transaction whose turn it is from the workers, and returns its stage until then. */
  synchronized Stage takeTurn() {
    Stage stage = stageOf(turn);
    move(turn, Stage.IN_TURN);
    return stage;
  }

  /** Follows the commit of the transaction whose turn it was. */
  synchronized void advance() {
    hold(turn, 0);
    release(turn);
    turn++;
  }

  boolean isFinished(int position) {
    Stage stage = stageOf(position);
    return stage == Stage.DONE || stage == Stage.FAILED;
  }

  private int next() {
    int end = bytesHeld > BYTES_MAX ? startedEnd : turn - turn % LEAD_STEP + LEAD;
    int position = ready.nextSetBit(turn);
    return position >= 0 && position < end ? position : NONE;
  }

  private void move(int position, Stage stage) {
    stages.set(position, stage);
    ready.set(position, stage == Stage.READY);
    waiting.set(position, stage == Stage.WAITING);
  }

  private void hold(int position, long size) {
    bytesHeld += size - bytes[position];
    bytes[position] = size;
  }
}
