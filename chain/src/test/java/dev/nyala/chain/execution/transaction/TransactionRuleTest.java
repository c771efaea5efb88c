package dev.nyala.chain.execution.transaction;

import static dev.nyala.chain.TestState.CAROL;
import static dev.nyala.chain.TestState.action;
import static dev.nyala.protocol.Refusals.assertRefused;

import dev.nyala.chain.TestExecution;
import dev.nyala.chain.TestState;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Extension;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransactionRuleTest {
  /** Transactions expire on whole seconds, and this block is on one. */
  private static final BlockTimestamp TIME = TestState.HEAD.timestamp();

  private final WritableState state = TestState.create();

  @ParameterizedTest
  @CsvSource({"-1, EXPIRED_TX", "0,", "3600,", "3601, TX_EXP_TOO_FAR"})
  void aTransactionExpiresBetweenTheBlocksTimeAndAnHourLater(long seconds, ErrorCode refusal) {
    Transaction transaction = transaction(seconds, 0);
    if (refusal == null) {
      check(transaction, TransactionType.INPUT, BlockMode.VALIDATING);
    } else {
      assertRefused(refusal, () -> check(transaction, TransactionType.INPUT, BlockMode.VALIDATING));
      check(transaction, TransactionType.INPUT, BlockMode.TRUSTING);
    }
  }

  @Test
  void aTransactionMustReferToABlockOfThisFork() {
    Transaction valid = transaction(0, 0);
    Transaction foreign = valid.withReference(valid.expiration(), Digest.of(new byte[1]));
    assertRefused(
        ErrorCode.INVALID_REF_BLOCK,
        () -> check(foreign, TransactionType.INPUT, BlockMode.VALIDATING));
  }

  @Test
  void onlyAnInputTransactionCanBeDelayedAndOnlyUntilThatIsDisabled() {
    Transaction delayed = transaction(0, 5);
    check(delayed, TransactionType.INPUT, BlockMode.PRODUCING);
    assertRefused(
        ErrorCode.TRANSACTION, () -> check(delayed, TransactionType.DRY_RUN, BlockMode.TRYING));
    assertRefused(
        ErrorCode.TRANSACTION,
        () ->
            check(
                delayed,
                TransactionType.INPUT,
                BlockMode.PRODUCING,
                Feature.DISABLE_DEFERRED_TRXS_STAGE_1));
  }

  @ParameterizedTest
  @CsvSource({
    "PRODUCING, SUBJECTIVE_BLOCK_PRODUCTION",
    "TRUSTING, DISALLOWED_TRANSACTION_EXTENSIONS_BAD_BLOCK"
  })
  void anExtensionIsRefusedBeforeTheExpirationIsLookedAt(BlockMode mode, ErrorCode refusal) {
    Transaction extended =
        transaction(-1, 0).withExtensions(List.of(new Extension(9, Bytes.EMPTY)));
    assertRefused(refusal, () -> check(extended, TransactionType.INPUT, mode));
  }

  private static Transaction transaction(long lifetimeSec, long delaySec) {
    TimePointSec expiration = TimePointSec.of(TIME.toTimePoint()).plusSeconds(lifetimeSec);
    List<Action> actions = List.of(action(CAROL, "pay", "alice"));
    return new Transaction(expiration, 0, 0, 0, 0, delaySec, List.of(), actions, List.of())
        .withReference(expiration, TestState.HEAD.id());
  }

  private void check(
      Transaction transaction, TransactionType type, BlockMode mode, Feature... features) {
    BlockState head = TestState.HEAD;
    var info =
        new PendingBlockInfo(
            2, TIME, head.header(), head.id(), null, head.activeSchedule(), List.of(), null);
    var block = new BlockContext(info, TestExecution.options(mode), FeatureSet.of(features), null);
    var metadata =
        new TransactionMetadata(
            PackedTransaction.of(transaction, List.of()),
            transaction.id(),
            type,
            block.time(),
            ProducerPolicy.NONE,
            mode == BlockMode.TRUSTING,
            false);
    TransactionRule.checkAll(metadata, block, state);
  }
}
