package dev.nyala.httpapi.operator;

import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Divides the time of the chain's thread as nodeos's metrics do. There, a speculative block is open
 * whenever no block is being produced or applied. Nyala opens one only when a transaction comes, so
 * all the time between blocks counts as speculative.
 */
final class TimeSplit {
  /**
   * Running totals at one moment, with times in microseconds.
   *
   * @param busy the CPU time of the chain's thread
   * @param produced the time in transactions that were tried in blocks of our own
   * @param speculative the same for other blocks
   */
  record Reading(
      long wall, long busy, long produced, long speculative, long transients, long transientTime) {}

  /** What has been counted for one kind of block. Transient transactions have other threads. */
  static final class Totals {
    final LongAdder total = new LongAdder();
    final LongAdder idle = new LongAdder();
    final LongAdder other = new LongAdder();
    final LongAdder transients = new LongAdder();
    final LongAdder transientTime = new LongAdder();

    private void add(long wall, long busy, long inTransactions) {
      long working = Math.max(inTransactions, Math.min(busy, wall));
      total.add(Math.max(wall, working));
      idle.add(Math.max(0, wall - working));
      other.add(working - inTransactions);
    }
  }

  final Totals produced = new Totals();
  final Totals speculative = new Totals();
  private @Nullable Reading last;

  /** Counts the time since the previous block ended, of which this one took {@code blockTime}. */
  void onBlock(Reading now, boolean isProduced, long blockTime) {
    Reading before = last;
    last = now;
    if (before == null) {
      return;
    }
    long between = Math.max(0, now.wall() - before.wall() - blockTime);
    long busy = now.busy() - before.busy();
    long speculating = now.speculative() - before.speculative();
    if (isProduced) {
      speculative.add(between, 0, speculating);
      produced.add(blockTime, busy - speculating, now.produced() - before.produced());
    } else {
      speculative.add(between, busy - blockTime, speculating);
    }
    Totals during = isProduced ? produced : speculative;
    during.transients.add(now.transients() - before.transients());
    during.transientTime.add(now.transientTime() - before.transientTime());
  }
}
