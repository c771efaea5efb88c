package dev.nyala.chain.transactions;

import dev.nyala.chain.consensus.PendingBlockState;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.TraceJson;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.concurrent.atomic.LongAdder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts how transactions ran, and logs it under nodeos's logger names. Thread-safe. */
public final class TransactionOutcomes {
  private static final Logger SUCCESSES = LoggerFactory.getLogger("transaction_success_tracing");
  private static final Logger FAILURES = LoggerFactory.getLogger("transaction_failure_tracing");
  private static final Logger SUCCESS_TRACES = LoggerFactory.getLogger("transaction_trace_success");
  private static final Logger FAILURE_TRACES = LoggerFactory.getLogger("transaction_trace_failure");
  private static final Logger TRANSACTIONS = LoggerFactory.getLogger("transaction");
  private static final Logger TRIAL_SUCCESSES =
      LoggerFactory.getLogger("transient_trx_success_tracing");
  private static final Logger TRIAL_FAILURES =
      LoggerFactory.getLogger("transient_trx_failure_tracing");

  /** Transactions of one kind, and the time that they took. */
  public record Count(LongAdder transactions, LongAdder micros) {
    private Count() {
      this(new LongAdder(), new LongAdder());
    }

    private void add(TransactionResult result) {
      transactions.increment();
      micros.add(result.elapsedMicros());
    }
  }

  /** The transactions that were tried in one kind of block. */
  public record Tally(Count succeeded, Count failed) {}

  private final Tally produced = new Tally(new Count(), new Count());
  private final Tally speculative = new Tally(new Count(), new Count());
  private final Count transients = new Count();

  TransactionOutcomes() {}

  public Tally produced() {
    return produced;
  }

  public Tally speculative() {
    return speculative;
  }

  /** Read-only transactions and dry runs. */
  public Count transients() {
    return transients;
  }

  static boolean wantTraces() {
    return SUCCESS_TRACES.isDebugEnabled() || FAILURE_TRACES.isDebugEnabled();
  }

  public void onTransient(PackedTransaction packed, TransactionResult result) {
    transients.add(result);
    Logger log = result.error() == null ? TRIAL_SUCCESSES : TRIAL_FAILURES;
    if (log.isDebugEnabled()) {
      log.debug(
          "[TRX_TRACE] Speculative execution is {} transient {}",
          verdict(result),
          summary(packed, result));
    }
  }

  void onAttempt(PackedTransaction packed, TransactionResult result, BlockSource.Open block) {
    boolean succeeded = result.error() == null;
    Tally tally = block.isProducing() ? produced : speculative;
    (succeeded ? tally.succeeded() : tally.failed()).add(result);

    Logger summaries = succeeded ? SUCCESSES : FAILURES;
    if (summaries.isDebugEnabled()) {
      summaries.debug(
          "[TRX_TRACE] {} is {} {}", judge(block), verdict(result), summary(packed, result));
    }
    Logger traces = succeeded ? SUCCESS_TRACES : FAILURE_TRACES;
    TransactionTrace trace = result.trace();
    if (trace != null && traces.isDebugEnabled()) {
      JsonContent json = out -> new TraceJson(AbiSource.NONE).flat(out, trace);
      traces.debug("[TRX_TRACE] {} is {} tx: {}", judge(block), verdict(result), json.toJson());
    }
    if (TRANSACTIONS.isDebugEnabled()) {
      JsonContent json = out -> new TransactionJson(AbiSource.NONE).expanded(out, packed);
      TRANSACTIONS.debug(
          "[TRX_TRACE] {} is {} tx: {}", judge(block), verdict(result), json.toJson());
    }
  }

  private static String judge(BlockSource.Open block) {
    PendingBlockState plan = block.builder().plan();
    return block.isProducing()
        ? "Block " + plan.blockNum() + " for producer " + plan.producer().producerName()
        : "Speculative execution";
  }

  private static String verdict(TransactionResult result) {
    return result.error() == null ? "ACCEPTING" : "REJECTING";
  }

  private static String summary(PackedTransaction packed, TransactionResult result) {
    ChainException error = result.error();
    return "tx: %s, auth: %s, %s"
        .formatted(
            packed.id(),
            packed.transaction().firstAuthorizer(),
            error == null ? "cpu: " + result.elapsedMicros() : error.getMessage());
  }
}
