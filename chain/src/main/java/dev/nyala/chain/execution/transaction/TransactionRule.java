package dev.nyala.chain.execution.transaction;

import dev.nyala.chain.authorization.ReferencedAccounts;
import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.BlockSummaryRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;

/**
 * The checks of a user's transaction before it is billed. They are in nodeos's order, because the
 * first to fail decides which error the client sees.
 */
enum TransactionRule {
  DELAY_IS_ALLOWED {
    @Override
    void check(TransactionMetadata metadata, BlockContext block, StateReader state) {
      if (metadata.transaction().delaySec() != 0
          && (metadata.type() != TransactionType.INPUT
              || block.has(Feature.DISABLE_DEFERRED_TRXS_STAGE_1))) {
        throw ErrorCode.TRANSACTION.because("transactions cannot be delayed; set delay_sec to 0");
      }
    }
  },

  HAS_NO_EXTENSIONS {
    @Override
    void check(TransactionMetadata metadata, BlockContext block, StateReader state) {
      if (!metadata.transaction().transactionExtensions().isEmpty()) {
        ErrorCode refusal =
            block.isSpeculative()
                ? ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION
                : ErrorCode.DISALLOWED_TRANSACTION_EXTENSIONS_BAD_BLOCK;
        throw refusal.because("a transaction may have no transaction_extensions");
      }
    }
  },

  HAS_NOT_EXPIRED {
    @Override
    void check(TransactionMetadata metadata, BlockContext block, StateReader state) {
      if (checksHeader(metadata)) {
        requireUnexpired(metadata.transaction(), block.time());
      }
    }
  },

  EXPIRES_SOON_ENOUGH {
    @Override
    void check(TransactionMetadata metadata, BlockContext block, StateReader state) {
      if (!checksHeader(metadata)) {
        return;
      }
      long lifetime = GlobalPropertyRow.of(state).configuration().maxTransactionLifetime();
      TimePoint latest = block.time().plusSeconds(lifetime);
      TimePointSec expiration = metadata.transaction().expiration();
      if (expiration.toTimePoint().isAfter(latest)) {
        throw ErrorCode.TX_EXP_TOO_FAR.because(
            "it expires at " + expiration + ", and the latest allowed is " + latest);
      }
    }
  },

  /** What nodeos calls TaPoS. */
  REFERS_TO_THIS_FORK {
    @Override
    void check(TransactionMetadata metadata, BlockContext block, StateReader state) {
      Transaction transaction = metadata.transaction();
      if (checksHeader(metadata)
          && !transaction.refersTo(BlockSummaryRow.blockIdAt(state, transaction.refBlockNum()))) {
        throw ErrorCode.INVALID_REF_BLOCK.because(
            "no recent block has ref_block_num %d and ref_block_prefix %d"
                .formatted(transaction.refBlockNum(), transaction.refBlockPrefix()));
      }
    }
  },

  REFERENCED_ACCOUNTS_EXIST {
    @Override
    void check(TransactionMetadata metadata, BlockContext block, StateReader state) {
      if (!metadata.trusted()) {
        ReferencedAccounts.check(state, metadata.transaction(), metadata.isReadOnly());
      }
    }
  },

  PASSES_ACTOR_LISTS {
    @Override
    void check(TransactionMetadata metadata, BlockContext block, StateReader state) {
      metadata.policy().checkActors(metadata.transaction().actions());
    }
  };

  private static final List<TransactionRule> IN_ORDER = List.of(values());

  abstract void check(TransactionMetadata metadata, BlockContext block, StateReader state);

  static void checkAll(TransactionMetadata metadata, BlockContext block, StateReader state) {
    for (TransactionRule rule : IN_ORDER) {
      rule.check(metadata, block, state);
    }
  }

  static void requireUnexpired(Transaction transaction, TimePoint blockTime) {
    if (transaction.expiration().toTimePoint().isBefore(blockTime)) {
      throw ErrorCode.EXPIRED_TX.because(
          "it expired at " + transaction.expiration() + ", and the block's time is " + blockTime);
    }
  }

  private static boolean checksHeader(TransactionMetadata metadata) {
    return !metadata.trusted() && !metadata.isReadOnly();
  }
}
