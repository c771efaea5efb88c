package dev.nyala.chain.block;

import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.transaction.Action;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The workers that run received blocks' transactions ahead of their turn, and which ones they do.
 */
public final class ParallelExecution {
  /** Fewer are done before a worker has woken. */
  private static final int CHOSEN_MIN = 4;

  /** Kinds of transaction that hash alike share a record. */
  private static final int RECORDS = 1_021;

  private final Workers workers;
  private final LongAdder kept = new LongAdder();
  private final LongAdder repeated = new LongAdder();

  /** These belong to the chain's thread. */
  private final List<TrackRecord> records =
      Stream.generate(TrackRecord::new).limit(RECORDS).toList();

  public ParallelExecution(Workers workers) {
    this.workers = workers;
  }

  /**
   * The threads that execute by default, with the chain's own. Signatures, compilers and collectors
   * need two processors, and more than eight threads would only wait for the commits.
   */
  public static int defaultThreads() {
    return Math.clamp(Runtime.getRuntime().availableProcessors() - 2, 1, 8);
  }

  /** Every transaction runs in its turn. */
  public static ParallelExecution none() {
    return new ParallelExecution(Workers.on(Runnable::run, 0));
  }

  /** How many transactions ran ahead and were committed as they were. */
  public long kept() {
    return kept.sum();
  }

  /** How many ran ahead and had to run again. */
  public long repeated() {
    return repeated.sum();
  }

  Workers workers() {
    return workers;
  }

  /** Applies a pure function to each item, such as a hash. */
  <T, R> List<R> map(List<T> items, Function<T, R> function) {
    return SharedMapping.map(items, function, workers);
  }

  /**
   * Returns the positions of those that are to run ahead. If there is none, the block is serial.
   */
  BitSet choose(List<TransactionReceipt> receipts) {
    var chosen = new BitSet();
    if (workers.count() == 0 || receipts.size() < CHOSEN_MIN) {
      return chosen;
    }
    for (int position = 0; position < receipts.size(); position++) {
      TransactionReceipt receipt = receipts.get(position);
      chosen.set(
          position, receipt instanceof TransactionReceipt.Packed && recordOf(receipt).admits());
    }
    return chosen.cardinality() < CHOSEN_MIN ? new BitSet() : chosen;
  }

  void noteKept(TransactionReceipt receipt, boolean savedTime) {
    kept.increment();
    recordOf(receipt).note(savedTime);
  }

  void noteRepeated(TransactionReceipt receipt) {
    repeated.increment();
    recordOf(receipt).note(false);
  }

  /** A kind is a contract and an action. The last action counts, as the first often only pays. */
  private TrackRecord recordOf(TransactionReceipt receipt) {
    List<Action> actions =
        receipt instanceof TransactionReceipt.Packed packed
            ? packed.trx().transaction().actions()
            : List.of();
    if (actions.isEmpty()) {
      return records.getFirst();
    }
    Action last = actions.getLast();
    return records.get(Math.floorMod(31 * last.account().bits() + last.name().bits(), RECORDS));
  }
}
