package dev.nyala.chain.execution;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.resource.Greylist;
import dev.nyala.chain.resource.PayerLimits;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.TreeSet;

/**
 * The CPU and NET of one transaction, and the tightest of the limits on each.
 *
 * <p>Which limit is the tightest decides the error, and that matters: a full block is no fault of
 * the transaction, which a producer tries again.
 */
final class TransactionBill {
  private static final int WORD = 8;

  private final BlockScope block;
  private final Transaction transaction;
  private final Terms terms;
  private final Stopwatch stopwatch;
  private final boolean trusted;
  private final boolean readOnly;

  private List<Name> payers = List.of();
  private PayerLimits allowance = PayerLimits.UNLIMITED;
  private boolean allowanceIsStale;

  private long netUsage;
  private long netLimit;
  private boolean netLimitedByBlock = true;

  /** While it runs, it may overdraw its payers by a leeway, since it may be buying more. */
  private long runningNetLimit;

  private long cpuMicros;
  private long cpuLimit;
  private boolean cpuLimitedByBlock = true;

  TransactionBill(
      BlockScope block,
      Transaction transaction,
      Terms terms,
      Stopwatch stopwatch,
      boolean trusted) {
    this.block = block;
    this.transaction = transaction;
    this.terms = terms;
    this.stopwatch = stopwatch;
    this.trusted = trusted;
    this.readOnly = terms.role() == Role.READ_ONLY;
  }

  long cpuMicros() {
    return cpuMicros;
  }

  long netUsage() {
    return netUsage;
  }

  void open(long initialNetUsage) {
    ChainConfig config = block.config();
    findFixedLimits(config);
    if (!readOnly) {
      if (terms.budget() instanceof CpuBudget.Billed billed) {
        checkCpu(billed.cpuMicros(), Long.MAX_VALUE);
      }
      payers = findPayers();
      readAllowance();
    }
    runningNetLimit = netLimit;
    if (allowance.net() + config.netUsageLeeway() < netLimit) {
      runningNetLimit = allowance.net() + config.netUsageLeeway();
      netLimitedByBlock = false;
    }
    runningNetLimit -= runningNetLimit % WORD;
    if (terms.budget() instanceof CpuBudget.Measured measured) {
      limitTime(measured);
    }
    addNetUsage(initialNetUsage);
  }

  /** The limits of the block, of the chain, and of the transaction's own header. */
  private void findFixedLimits(ChainConfig config) {
    netLimit = block.resources.netLeft();
    cpuLimit = readOnly ? CpuBudget.UNLIMITED : block.resources.cpuLeft();
    if (!readOnly) {
      lowerNetLimit(config.maxTransactionNetUsage());
      lowerCpuLimit(config.maxTransactionCpuUsage());
    }
    if (transaction.maxNetUsageWords() > 0) {
      lowerNetLimit(transaction.maxNetUsageWords() * WORD);
    }
    if (transaction.maxCpuUsageMs() > 0) {
      lowerCpuLimit(transaction.maxCpuUsageMs() * 1_000L);
    }
  }

  private void lowerNetLimit(long limit) {
    if (limit <= netLimit) {
      netLimit = limit;
      netLimitedByBlock = false;
    }
  }

  private void lowerCpuLimit(long limit) {
    if (limit <= cpuLimit) {
      cpuLimit = limit;
      cpuLimitedByBlock = false;
    }
  }

  private List<Name> findPayers() {
    if (block.features.has(Feature.ONLY_BILL_FIRST_AUTHORIZER)) {
      return List.of(transaction.firstAuthorizer());
    }
    var actors = new TreeSet<Name>();
    for (Action action : transaction.actions()) {
      for (PermissionLevel level : action.authorization()) {
        actors.add(level.actor());
      }
    }
    return List.copyOf(actors);
  }

  private void readAllowance() {
    if (!trusted) {
      allowance = block.resources.allowance(payers, terms.policy().greylist());
    }
  }

  /** Notes that some account's limits changed, which may be a payer's. */
  void limitsChanged() {
    allowanceIsStale = true;
  }

  private void limitTime(CpuBudget.Measured budget) {
    ErrorCode tooLong = tooMuchCpu(allowance.cpuGreylisted());
    // A deferred transaction gets no leeway: its sender would not be billed for a failure.
    long leeway = terms.role() == Role.DEFERRED ? 0 : terms.policy().cpuLeewayMicros();
    if (cpuLimitedByBlock) {
      stopwatch.limitTo(cpuLimit, ErrorCode.BLOCK_CPU_USAGE_EXCEEDED, "the block's remaining CPU");
    } else {
      stopwatch.limitTo(cpuLimit, tooLong, "the limit for this transaction");
    }
    stopwatch.limitTo(allowance.cpu() + leeway, ErrorCode.LEEWAY_DEADLINE, "its payer's CPU");
    stopwatch.limitTo(budget.maxTime(), tooLong, "this node's max-transaction-time");
    if (readOnly) {
      return;
    }
    long affordable = allowance.cpu() - budget.subjectiveBill() + leeway;
    if (budget.subjectiveBill() > 0) {
      stopwatch.limitTo(affordable, tooLong, "its payer's CPU, less its subjective bill,");
    }
    // Not worth starting if its last run took nearly all that its payer has now.
    checkCpu(budget.previousBill() + 1, Math.max(0, affordable - affordable / 10));
  }

  void addNetUsage(long bytes) {
    netUsage += bytes;
    if (netUsage > runningNetLimit && !trusted) {
      throw tooMuchNet();
    }
  }

  /** Charges the payers, whose limits the transaction itself may have changed. */
  void settle(long usedMicros) {
    netUsage = Math.ceilDiv(netUsage, WORD) * WORD;
    if (readOnly) {
      return;
    }
    if (allowanceIsStale) {
      readAllowance();
    }
    lowerNetLimit(allowance.net());
    runningNetLimit = netLimit;
    addNetUsage(0);

    long minimum = block.config().minTransactionCpuUsage();
    cpuMicros = cpuToBill(usedMicros, minimum);
    if (cpuMicros < minimum && !trusted) {
      throw ErrorCode.TRANSACTION.because(
          "a bill of " + cpuMicros + " us is below the chain's minimum of " + minimum + " us");
    }
    checkCpu(cpuMicros, allowance.cpu());
    block.resources.charge(payers, cpuMicros, netUsage);
  }

  /** Charges for a deferred transaction that failed, after it was undone, and returns the CPU. */
  long settleFailure(long usedMicros) {
    long cpu = cpuToBill(usedMicros, block.config().minTransactionCpuUsage());
    if (block.isSpeculative()) {
      long affordable = Math.min(cpuLimit, block.resources.allowance(payers, Greylist.NONE).cpu());
      if (cpu > affordable && terms.budget() instanceof CpuBudget.Billed) {
        throw ErrorCode.TRANSACTION.because(
            "a failure cannot be billed " + cpu + " us, as only " + affordable + " us are left");
      }
      cpu = Math.min(cpu, affordable);
    }
    block.resources.charge(payers, cpu, 0);
    block.resources.count(cpu, 0);
    return cpu;
  }

  private long cpuToBill(long usedMicros, long minimum) {
    return terms.budget() instanceof CpuBudget.Billed billed
        ? billed.cpuMicros()
        : Math.max(usedMicros, minimum);
  }

  private void checkCpu(long micros, long payersLimit) {
    if (trusted || micros <= Math.min(payersLimit, cpuLimit)) {
      return;
    }
    if (payersLimit <= cpuLimit) {
      throw tooMuchCpu(allowance.cpuGreylisted())
          .because(
              micros + " us of CPU is more than the " + payersLimit + " us its payer has left");
    }
    if (cpuLimitedByBlock) {
      throw ErrorCode.BLOCK_CPU_USAGE_EXCEEDED.because(
          micros + " us of CPU is more than the " + cpuLimit + " us left in the block");
    }
    throw ErrorCode.TX_CPU_USAGE_EXCEEDED.because(
        micros + " us of CPU is more than the limit of " + cpuLimit + " us for this transaction");
  }

  private static ErrorCode tooMuchCpu(boolean greylisted) {
    return greylisted ? ErrorCode.GREYLIST_CPU_USAGE_EXCEEDED : ErrorCode.TX_CPU_USAGE_EXCEEDED;
  }

  private ChainException tooMuchNet() {
    String excess = netUsage + " bytes of NET is more than the " + runningNetLimit;
    if (netLimitedByBlock) {
      return ErrorCode.BLOCK_NET_USAGE_EXCEEDED.because(excess + " left in the block");
    }
    if (allowance.netGreylisted()) {
      return ErrorCode.GREYLIST_NET_USAGE_EXCEEDED.because(excess + " of its greylisted payer");
    }
    return ErrorCode.TX_NET_USAGE_EXCEEDED.because(excess + " that this transaction may use");
  }
}
