package dev.nyala.chain.transactions;

import dev.nyala.chain.execution.Budget;
import dev.nyala.chain.execution.PendingBlock;
import dev.nyala.chain.execution.Submission;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.protocol.Name;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;

/** Tries queued transactions in a block, under this node's time limit and subjective billing. */
final class Attempts {
  final Outcomes outcomes = new Outcomes();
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
    long timeLeft = ChronoUnit.MICROS.between(now, block.deadline());
    var budget =
        new Budget.Measured(
            timeLeft,
            maxMicros,
            queued.recoveryMicros,
            queued.billedMicros,
            isBilled ? billing.owedBy(account, now) : 0);
    boolean traced = (queued.fromApi && queued.answer != null) || Outcomes.wantTraces();
    TransactionResult result =
        pending.push(new Submission(queued.packed, queued.keys, kind, traced), budget);
    queued.noteAttempt(result.error(), timeLeft);
    if (queued.deservesAnotherBlock(result.error())) {
      return result;
    }
    if (isBilled && result.error() != null) {
      billing.billFailure(account, result.elapsedMicros(), now);
    } else if (isBilled && !block.isProducing()) {
      billing.billSuccess(queued.packed, account, result.elapsedMicros(), now);
    }
    outcomes.onAttempt(queued.packed, result, block);
    return result;
  }
}
