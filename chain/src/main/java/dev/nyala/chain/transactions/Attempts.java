package dev.nyala.chain.transactions;

import dev.nyala.chain.execution.Budget;
import dev.nyala.chain.execution.PendingBlock;
import dev.nyala.chain.execution.Submission;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.TraceJson;
import dev.nyala.protocol.json.TransactionJson;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tries queued transactions in a block, under this node's time limit and subjective billing. */
final class Attempts {
  private static final Logger SUCCESSES = LoggerFactory.getLogger("transaction_success_tracing");
  private static final Logger FAILURES = LoggerFactory.getLogger("transaction_failure_tracing");
  private static final Logger SUCCESS_TRACES = LoggerFactory.getLogger("transaction_trace_success");
  private static final Logger FAILURE_TRACES = LoggerFactory.getLogger("transaction_trace_failure");
  private static final Logger TRANSACTIONS = LoggerFactory.getLogger("transaction");

  private final InstantSource clock;
  private final Submission.Kind kind;
  private final SubjectiveBilling billing;
  private volatile long maxMicros = Budget.UNLIMITED;

  Attempts(InstantSource clock, Submission.Kind kind, SubjectiveBilling billing) {
    this.clock = clock;
    this.kind = kind;
    this.billing = billing;
  }

  long maxMicros() {
    return maxMicros;
  }

  void setMaxMicros(long micros) {
    maxMicros = micros;
  }

  /** Whether it was the block that ran out, which is no fault of the transaction. */
  static boolean deservesAnotherBlock(@Nullable ChainException error) {
    return error != null
        && (error.errorCode() == ErrorCode.DEADLINE
            || error.errorCode() == ErrorCode.BLOCK_CPU_USAGE_EXCEEDED
            || error.errorCode() == ErrorCode.BLOCK_NET_USAGE_EXCEEDED);
  }

  /** Throws if the transaction is refused unheard. */
  TransactionResult run(QueuedTransaction queued, BlockSource.Open block) {
    PendingBlock pending = block.builder().pending();
    pending.checkFresh(queued.packed);
    Name account = queued.packed.transaction().firstAuthorizer();
    boolean isBilled = billing.applies(account, queued.fromApi);
    if (isBilled) {
      billing.requireBelowFailureLimit(account);
    }
    Instant now = clock.instant();
    var budget =
        new Budget.Measured(
            ChronoUnit.MICROS.between(now, block.deadline()),
            maxMicros,
            queued.recoveryMicros,
            queued.billedMicros,
            isBilled ? billing.owedBy(account, now) : 0);
    boolean traced =
        (queued.fromApi && queued.answer != null)
            || SUCCESS_TRACES.isDebugEnabled()
            || FAILURE_TRACES.isDebugEnabled();
    TransactionResult result =
        pending.push(new Submission(queued.packed, queued.keys, kind, traced), budget);
    if (deservesAnotherBlock(result.error())) {
      return result;
    }
    if (isBilled && result.error() != null) {
      billing.billFailure(account, result.elapsedMicros(), now);
    } else if (isBilled && !block.isProducing()) {
      billing.billSuccess(queued.packed, account, result.elapsedMicros());
    }
    log(queued.packed, result, block);
    return result;
  }

  private static void log(
      PackedTransaction packed, TransactionResult result, BlockSource.Open block) {
    ChainException error = result.error();
    Logger outcomes = error == null ? SUCCESSES : FAILURES;
    if (outcomes.isDebugEnabled()) {
      String who =
          block.isProducing()
              ? "Block "
                  + block.builder().plan().blockNum()
                  + " for producer "
                  + block.builder().plan().producer().producerName()
              : "Speculative execution";
      outcomes.debug(
          "[TRX_TRACE] {} is {} tx: {}, auth: {}, {}",
          who,
          error == null ? "ACCEPTING" : "REJECTING",
          packed.id(),
          packed.transaction().firstAuthorizer(),
          error == null ? "cpu: " + result.elapsedMicros() : error.getMessage());
    }
    Logger traces = error == null ? SUCCESS_TRACES : FAILURE_TRACES;
    TransactionTrace trace = result.trace();
    if (trace != null && traces.isDebugEnabled()) {
      JsonContent json = out -> new TraceJson(AbiSource.NONE).flat(out, trace);
      traces.debug("[TRX_TRACE] {}", json.toJson());
    }
    if (TRANSACTIONS.isDebugEnabled()) {
      JsonContent json = out -> new TransactionJson(AbiSource.NONE).expanded(out, packed);
      TRANSACTIONS.debug(
          "[TRX_TRACE] {} {}", error == null ? "ACCEPTING" : "REJECTING", json.toJson());
    }
  }
}
