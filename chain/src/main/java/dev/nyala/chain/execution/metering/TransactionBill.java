package dev.nyala.chain.execution.metering;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.resource.BlockResources;
import dev.nyala.chain.resource.Greylist;
import dev.nyala.chain.resource.PayerLimits;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Supplier;

/**
 * The CPU and NET of one transaction, and the tightest of the limits on each.
 *
 * <p>Which limit is the tightest decides the error, and that matters: a full block is no fault of
 * the transaction, which a producer tries again.
 *
 * <p>The limits depend on every earlier transaction, so all its work is done in steps in order.
 */
public final class TransactionBill {
  private static final int WORD = 8;

  private final WritableState state;
  private final BlockContext block;
  private final Supplier<BlockResources> resources;
  private final TransactionMetadata metadata;
  private final CpuBudget budget;
  private final TransactionTimer timer;

  private List<Name> payers = List.of();
  private PayerLimits payerLimits = PayerLimits.UNLIMITED;
  private boolean payerLimitsAreStale;

  private long netUsage;
  private long netLimit;
  private boolean netLimitedByBlock = true;

  /** Until its end, a transaction may pass its payers' NET by a leeway: it may be buying more. */
  private long runningNetLimit;

  private long cpuMicros;
  private long cpuLimit;
  private boolean cpuLimitedByBlock = true;

  /** {@code resources} are the block's as the transactions before this one have left them. */
  public TransactionBill(
      WritableState state,
      BlockContext block,
      Supplier<BlockResources> resources,
      TransactionMetadata metadata,
      CpuBudget budget,
      TransactionTimer timer) {
    this.state = state;
    this.block = block;
    this.resources = resources;
    this.metadata = metadata;
    this.budget = budget;
    this.timer = timer;
  }

  public List<Name> payers() {
    return payers;
  }

  public long cpuMicros() {
    return cpuMicros;
  }

  public long netUsage() {
    return netUsage;
  }

  /** Finds the payers and the limits, and refuses what is over one of them from the start. */
  public void open(long initialNetUsage) {
    state.inOrder(ordered -> open(ordered, initialNetUsage));
  }

  private void open(StateReader ordered, long initialNetUsage) {
    ChainConfig config = configOf(ordered);
    findFixedLimits(config);
    if (!metadata.isReadOnly()) {
      if (budget instanceof CpuBudget.Billed billed) {
        checkCpu(billed.cpuMicros(), Long.MAX_VALUE);
      }
      payers = findPayers();
      readPayerLimits(ordered);
    }
    runningNetLimit = netLimit;
    if (payerLimits.net() + config.netUsageLeeway() < netLimit) {
      runningNetLimit = payerLimits.net() + config.netUsageLeeway();
      netLimitedByBlock = false;
    }
    runningNetLimit -= runningNetLimit % WORD;
    if (budget instanceof CpuBudget.Measured measured) {
      limitTime(measured);
    }
    countNet(initialNetUsage);
  }

  /** The limits of the block, of the chain, and of the transaction's own header. */
  private void findFixedLimits(ChainConfig config) {
    Transaction transaction = metadata.transaction();
    netLimit = resources.get().netLeft();
    cpuLimit = metadata.isReadOnly() ? CpuBudget.UNLIMITED : resources.get().cpuLeft();
    if (!metadata.isReadOnly()) {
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
    Transaction transaction = metadata.transaction();
    if (block.has(Feature.ONLY_BILL_FIRST_AUTHORIZER)) {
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

  private void readPayerLimits(StateReader ordered) {
    if (!metadata.trusted()) {
      payerLimits = resources.get().payerLimits(ordered, payers, metadata.policy().greylist());
    }
  }

  /** Notes that some account's limits changed, which may be a payer's. */
  public void onLimitsChanged() {
    state.inOrder(_ -> payerLimitsAreStale = true);
  }

  private void limitTime(CpuBudget.Measured measured) {
    ErrorCode tooLong = tooMuchCpu(payerLimits.cpuGreylisted());
    // A deferred transaction gets no leeway: its sender would not be billed for a failure.
    long leeway =
        metadata.type() == TransactionType.DEFERRED ? 0 : metadata.policy().cpuLeewayMicros();
    if (cpuLimitedByBlock) {
      timer.limitTo(cpuLimit, ErrorCode.BLOCK_CPU_USAGE_EXCEEDED, "the block's remaining CPU");
    } else {
      timer.limitTo(cpuLimit, tooLong, "the limit for this transaction");
    }
    timer.limitTo(payerLimits.cpu() + leeway, ErrorCode.LEEWAY_DEADLINE, "its payer's CPU");
    timer.limitTo(measured.maxTime(), tooLong, "this node's max-transaction-time");
    if (metadata.isReadOnly()) {
      return;
    }
    long affordable = payerLimits.cpu() - measured.subjectiveBill() + leeway;
    if (measured.subjectiveBill() > 0) {
      timer.limitTo(affordable, tooLong, "its payer's CPU, less its subjective bill,");
    }
    // Not worth starting if its last run took nearly all that its payer has now.
    checkCpu(measured.previousBill() + 1, Math.max(0, affordable - affordable / 10));
  }

  public void addNetUsage(long bytes) {
    state.inOrder(_ -> countNet(bytes));
  }

  private void countNet(long bytes) {
    netUsage += bytes;
    if (netUsage > runningNetLimit && !metadata.trusted()) {
      throw tooMuchNet();
    }
  }

  /** Charges the payers, whose limits the transaction itself may have changed. */
  public void settle(long usedMicros) {
    state.inOrder(ordered -> settle(ordered, usedMicros));
  }

  private void settle(WritableState ordered, long usedMicros) {
    netUsage = Math.ceilDiv(netUsage, WORD) * WORD;
    if (metadata.isReadOnly()) {
      return;
    }
    if (payerLimitsAreStale) {
      readPayerLimits(ordered);
    }
    lowerNetLimit(payerLimits.net());
    runningNetLimit = netLimit;
    countNet(0);

    long minimum = configOf(ordered).minTransactionCpuUsage();
    cpuMicros = cpuToBill(usedMicros, minimum);
    if (cpuMicros < minimum && !metadata.trusted()) {
      throw ErrorCode.TRANSACTION.because(
          "a bill of " + cpuMicros + " us is below the chain's minimum of " + minimum + " us");
    }
    checkCpu(cpuMicros, payerLimits.cpu());
    resources.get().charge(ordered, payers, cpuMicros, netUsage);
  }

  /** Charges for a deferred transaction that failed, after it was undone, and returns the CPU. */
  public long settleFailure(long usedMicros) {
    long cpu = cpuToBill(usedMicros, configOf(state).minTransactionCpuUsage());
    if (block.isSpeculative()) {
      long affordable =
          Math.min(cpuLimit, resources.get().payerLimits(state, payers, Greylist.NONE).cpu());
      if (cpu > affordable && budget instanceof CpuBudget.Billed) {
        throw ErrorCode.TRANSACTION.because(
            "a failure cannot be billed " + cpu + " us, as only " + affordable + " us are left");
      }
      cpu = Math.min(cpu, affordable);
    }
    resources.get().charge(state, payers, cpu, 0);
    return cpu;
  }

  private static ChainConfig configOf(StateReader state) {
    return GlobalPropertyRow.of(state).configuration();
  }

  private long cpuToBill(long usedMicros, long minimum) {
    return budget instanceof CpuBudget.Billed billed
        ? billed.cpuMicros()
        : Math.max(usedMicros, minimum);
  }

  private void checkCpu(long micros, long payersLimit) {
    if (metadata.trusted() || micros <= Math.min(payersLimit, cpuLimit)) {
      return;
    }
    if (payersLimit <= cpuLimit) {
      throw tooMuchCpu(payerLimits.cpuGreylisted())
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
    if (payerLimits.netGreylisted()) {
      return ErrorCode.GREYLIST_NET_USAGE_EXCEEDED.because(excess + " of its greylisted payer");
    }
    return ErrorCode.TX_NET_USAGE_EXCEEDED.because(excess + " that this transaction may use");
  }
}
