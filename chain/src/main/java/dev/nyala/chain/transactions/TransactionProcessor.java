package dev.nyala.chain.transactions;

import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.TransactionRequest;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Tries queued transactions in a block, under this node's time limit and subjective billing. */
final class TransactionProcessor {
  final TransactionOutcomes outcomes = new TransactionOutcomes();
  private final InstantSource clock;
  private final SignatureCheck signatures;
  private final SubjectiveBilling billing;
  private volatile long maxMicros = CpuBudget.UNLIMITED;

  TransactionProcessor(InstantSource clock, SignatureCheck signatures, SubjectiveBilling billing) {
    this.clock = clock;
    this.signatures = signatures;
    this.billing = billing;
  }

  long maxMicros() {
    return maxMicros;
  }

  void setMaxMicros(long micros) {
    maxMicros = micros;
  }

  /** Whether the error means that the block had no time or room left, so that the next may do. */
  static boolean deservesAnotherBlock(@Nullable ChainException error) {
    return error != null
        && (error.errorCode() == ErrorCode.DEADLINE
            || error.errorCode() == ErrorCode.BLOCK_CPU_USAGE_EXCEEDED
            || error.errorCode() == ErrorCode.BLOCK_NET_USAGE_EXCEEDED);
  }

  /** Throws if the transaction is refused without being run. */
  TransactionResult run(QueuedTransaction queued, BlockSource.Open block) {
    PendingBlock pending = block.builder().pending();
    pending.checkFresh(queued.packed);
    Name account = queued.packed.transaction().firstAuthorizer();
    boolean isBilled = !queued.isUnbilled && billing.applies(account, queued.fromApi);
    if (isBilled) {
      billing.requireBelowFailureLimit(account);
    }
    Instant now = clock.instant();
    long timeLeft = ChronoUnit.MICROS.between(now, block.deadline());
    var budget =
        new CpuBudget.Measured(
            timeLeft,
            queued.lostMicros,
            maxMicros,
            queued.recoveryMicros,
            queued.billedMicros,
            isBilled ? billing.owedBy(account, now) : 0);
    boolean traced = (queued.fromApi && queued.answer != null) || TransactionOutcomes.wantTraces();
    TransactionResult result =
        pending.push(
            TransactionRequest.input(queued.packed, queued.keys, signatures, traced), budget);
    ChainException error = result.error();
    if (error != null && error.errorCode() == ErrorCode.DEADLINE) {
      queued.lostMicros += Math.max(0, timeLeft);
    }
    if (deservesAnotherBlock(error)) {
      return result;
    }
    if (isBilled && error != null) {
      billing.billFailure(account, result.elapsedMicros(), now);
    } else if (isBilled && !block.isProducing()) {
      billing.billSuccess(queued.packed, account, result.elapsedMicros(), now);
    }
    outcomes.onAttempt(queued.packed, result, block);
    return result;
  }
}
