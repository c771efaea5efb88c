package dev.nyala.chain.execution;

import dev.nyala.chain.authorization.Credentials;
import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.state.TransactionRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs the transactions that users send. */
final class InputTransactions {
  // What these take in warm code.
  private static final long TRANSACTION_NANOS = 5_000;
  private static final long SIGNATURE_NANOS = 25_000;
  private static final long BYTE_NANOS = 2;

  private InputTransactions() {}

  /** Runs a transaction up to its commit. One that failed has been undone. */
  static TransactionRun run(BlockScope block, TransactionRequest submission, Terms terms) {
    PackedTransaction packed = submission.transaction();
    var run = new TransactionRun(block, packed, packed.id(), terms);
    run.stopwatch.countWork(
        TRANSACTION_NANOS
            + SIGNATURE_NANOS * submission.keys().size()
            + BYTE_NANOS * packed.packedTrx().size());
    try {
      TransactionRule.checkAll(run);
      run.open(initialNetUsage(packed, block.config()));
      if (run.isReadOnly()) {
        run.runActions();
      } else {
        rememberId(run);
        authorize(run, submission);
        runOrDelay(run);
        recordPermissionUse(run);
      }
      run.settle();
    } catch (ChainException refusal) {
      run.fail(refusal);
    }
    return run;
  }

  private static long initialNetUsage(PackedTransaction packed, ChainConfig config) {
    long prunable = packed.prunableSize();
    long numerator = config.contextFreeDiscountNetUsageNum();
    long denominator = config.contextFreeDiscountNetUsageDen();
    if (numerator < denominator) {
      prunable = Math.ceilDiv(prunable * numerator, denominator);
    }
    long retirement =
        packed.transaction().delaySec() == 0 ? 0 : DeferredQueue.retirementNetUsage(config);
    return config.basePerTransactionNetUsage() + packed.unprunableSize() + prunable + retirement;
  }

  /** The chain remembers an id until the transaction expires, which is what prevents replays. */
  private static void rememberId(TransactionRun run) {
    long rowId = run.state.nextId(Tables.TRANSACTIONS);
    requireUnknown(run.state, run.packed);
    run.state.insert(
        Tables.TRANSACTIONS, new TransactionRow(rowId, run.transaction.expiration(), run.id));
  }

  static void requireUnknown(StateReader state, PackedTransaction packed) {
    Digest id = packed.id();
    if (state.get(
            Tables.TRANSACTIONS_BY_EXPIRATION,
            TransactionRow.key(packed.transaction().expiration(), id))
        != null) {
      throw ErrorCode.TX_DUPLICATE.because("transaction " + id + " has been applied already");
    }
  }

  private static void authorize(TransactionRun run, TransactionRequest submission) {
    if (run.trusted) {
      return;
    }
    List<Action> actions = run.transaction.actions();
    if (submission.kind() == TransactionRequest.Kind.SIGNED) {
      long delayMicros = TimeUnit.SECONDS.toMicros(run.transaction.delaySec());
      run.authorizer().checkActions(actions, Credentials.ofKeys(submission.keys(), delayMicros));
    } else {
      run.authorizer().checkRelevance(actions);
    }
  }

  private static void runOrDelay(TransactionRun run) {
    if (run.transaction.delaySec() == 0) {
      run.runActions();
    } else {
      run.runContextFreeActions();
      DeferredQueue.delay(run);
    }
  }

  private static void recordPermissionUse(TransactionRun run) {
    for (Action action : run.transaction.actions()) {
      for (PermissionLevel level : action.authorization()) {
        Permissions.recordUse(run.state, level, run.block.time);
      }
    }
  }
}
