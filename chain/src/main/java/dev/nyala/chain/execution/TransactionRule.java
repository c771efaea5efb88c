package dev.nyala.chain.execution;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.BlockSummaryRow;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;

/**
 * The checks of a user's transaction before it is billed. They are in nodeos's order, because the
 * first to fail decides which error the client sees.
 */
enum TransactionRule {
  DELAY_IS_ALLOWED {
    @Override
    void check(Transaction transaction, TransactionRun run) {
      if (transaction.delaySec() != 0
          && (run.terms.role() != Role.INPUT
              || run.block.features.has(Feature.DISABLE_DEFERRED_TRXS_STAGE_1))) {
        throw ErrorCode.TRANSACTION.because("transactions cannot be delayed; set delay_sec to 0");
      }
    }
  },

  HAS_NO_EXTENSIONS {
    @Override
    void check(Transaction transaction, TransactionRun run) {
      if (!transaction.transactionExtensions().isEmpty()) {
        ErrorCode refusal =
            run.block.isSpeculative()
                ? ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION
                : ErrorCode.DISALLOWED_TRANSACTION_EXTENSIONS_BAD_BLOCK;
        throw refusal.because("a transaction may have no transaction_extensions");
      }
    }
  },

  HAS_NOT_EXPIRED {
    @Override
    void check(Transaction transaction, TransactionRun run) {
      if (checksHeader(run)) {
        requireUnexpired(transaction, run.block.time);
      }
    }
  },

  EXPIRES_SOON_ENOUGH {
    @Override
    void check(Transaction transaction, TransactionRun run) {
      if (!checksHeader(run)) {
        return;
      }
      TimePoint latest = run.block.time.plusSeconds(run.block.config().maxTransactionLifetime());
      if (transaction.expiration().toTimePoint().isAfter(latest)) {
        throw ErrorCode.TX_EXP_TOO_FAR.because(
            "it expires at " + transaction.expiration() + ", and the latest allowed is " + latest);
      }
    }
  },

  REFERS_TO_THIS_FORK {
    @Override
    void check(Transaction transaction, TransactionRun run) {
      if (checksHeader(run)
          && !transaction.refersTo(
              BlockSummaryRow.blockIdAt(run.state, transaction.refBlockNum()))) {
        throw ErrorCode.INVALID_REF_BLOCK.because(
            "no recent block has ref_block_num %d and ref_block_prefix %d"
                .formatted(transaction.refBlockNum(), transaction.refBlockPrefix()));
      }
    }
  },

  NAMES_WHAT_EXISTS {
    @Override
    void check(Transaction transaction, TransactionRun run) {
      if (!run.trusted) {
        References.check(run.state, transaction, run.isReadOnly());
      }
    }
  },

  PASSES_ACTOR_LISTS {
    @Override
    void check(Transaction transaction, TransactionRun run) {
      run.terms.policy().lists().checkActors(transaction.actions());
    }
  };

  private static final List<TransactionRule> IN_ORDER = List.of(values());

  abstract void check(Transaction transaction, TransactionRun run);

  static void checkAll(TransactionRun run) {
    for (TransactionRule rule : IN_ORDER) {
      rule.check(run.transaction, run);
    }
  }

  static void requireUnexpired(Transaction transaction, TimePoint blockTime) {
    if (transaction.expiration().toTimePoint().isBefore(blockTime)) {
      throw ErrorCode.EXPIRED_TX.because(
          "it expired at " + transaction.expiration() + ", and the block's time is " + blockTime);
    }
  }

  private static boolean checksHeader(TransactionRun run) {
    return !run.trusted && !run.isReadOnly();
  }
}
