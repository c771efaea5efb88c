package dev.nyala.chain.execution.metering;

/** How a transaction's CPU is billed, and how long this node lets it run. */
public sealed interface CpuBudget {
  /** Stands for no limit; small enough that adding a time to it cannot overflow. */
  long UNLIMITED = Long.MAX_VALUE / 4;

  /** Bills exactly this much, as a receipt says, and sets no deadline. */
  static CpuBudget billed(long cpuMicros) {
    return new Billed(cpuMicros);
  }

  /** Bills the time it takes, with no limits but the chain's. */
  static CpuBudget measured() {
    return measuredUpTo(UNLIMITED);
  }

  /** Bills the time it takes, and stops it after this much CPU time. No block is due. */
  static CpuBudget measuredUpTo(long maxMicros) {
    return new Measured(UNLIMITED, 0, maxMicros, 0, 0, 0);
  }

  /** The bill is given. */
  record Billed(long cpuMicros) implements CpuBudget {}

  /**
   * The bill is measured. All times are in microseconds.
   *
   * @param timeLeft until the block is due; running out of it is no fault of the transaction
   * @param timeLost in earlier blocks, which came due while the transaction ran
   * @param maxTime the most CPU time that this node gives one transaction
   * @param alreadySpent the part of key recovery that is billed
   * @param previousBill what an earlier run of this transaction was billed, or 0
   * @param subjectiveBill what the first authorizer owes this node for work in no block
   */
  record Measured(
      long timeLeft,
      long timeLost,
      long maxTime,
      long alreadySpent,
      long previousBill,
      long subjectiveBill)
      implements CpuBudget {

    /** For a second transaction that shares one bill with the first. */
    public Measured after(TransactionTimer first) {
      long left = timeLeft - first.elapsedMicros();
      return new Measured(left, timeLost, maxTime, first.stop(), previousBill, subjectiveBill);
    }
  }
}
