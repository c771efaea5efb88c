package dev.nyala.chain.execution.transaction;

import static dev.nyala.chain.TestExecution.succeeded;
import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.TestState.action;
import static dev.nyala.chain.TestState.authority;
import static dev.nyala.chain.TestState.setPermission;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestExecution;
import dev.nyala.chain.TestState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.deferred.DeferredQueue;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Alice's contract defers an action of Bob's, which she authorizes and pays for. */
class DeferredTransactionTest {
  private static final CpuBudget BILL = CpuBudget.billed(300);

  private final WritableState state = TestState.create();
  private final TestExecution execution = new TestExecution(state);

  // What Bob's action and Alice's onerror throw, after each has taken some RAM.
  private ErrorCode actionError;
  private ErrorCode handlerError;

  private PendingBlock block;

  @Test
  void oneThatSucceedsLeavesTheQueueAndItsRamIsRefunded() {
    TransactionResult result = retire(defer(0));
    assertRetiredAs(TransactionStatus.EXECUTED, result, 0, 7);
    assertThat(result.trace().scheduled()).isTrue();
  }

  @Test
  void oneThatFailsIsUndoneAndItsSenderHearsOfIt() {
    actionError = ErrorCode.EOSIO_ASSERT_MESSAGE;
    TransactionResult result = retire(defer(0));
    assertRetiredAs(TransactionStatus.SOFT_FAIL, result, 5, 0);
    assertThat(result.trace().failedDtrxTrace().orElseThrow().except()).isPresent();
  }

  @Test
  void ifTheHandlerFailsTooOnlyTheBillStays() {
    actionError = ErrorCode.EOSIO_ASSERT_MESSAGE;
    handlerError = ErrorCode.EOSIO_ASSERT_CODE;
    Digest id = defer(0);
    long cpuBefore = block.cpuLeft();
    assertRetiredAs(TransactionStatus.HARD_FAIL, retire(id), 0, 0);
    assertThat(cpuBefore - block.cpuLeft()).isEqualTo(300);
  }

  @ParameterizedTest
  @CsvSource({
    "DEADLINE,",
    "EOSIO_ASSERT_MESSAGE, DEADLINE",
    "TX_CPU_USAGE_EXCEEDED,",
    "PROTOCOL_FEATURE_BAD_BLOCK,"
  })
  void aFailureThatIsTheNodesOrTheBlocksLeavesItQueued(ErrorCode inAction, ErrorCode inHandler) {
    actionError = inAction;
    handlerError = inHandler;
    Digest id = defer(0);
    assertThat(retire(id).receipt()).isNull();
    assertThat(ResourceLimits.ramUsage(state, ALICE))
        .isEqualTo(DeferredQueue.find(state, id).billableSize());
  }

  @Test
  void itCannotRunEarly() {
    Digest id = defer(1);
    assertRefused(ErrorCode.TRANSACTION, () -> succeeded(retire(id)));
    assertThat(block.firstLapsedDeferred()).isNull();
  }

  @Test
  void onceDeferredTransactionsAreDisabledItCanOnlyExpireAtNoCostToTheBlock() {
    Digest id = defer(1);
    execution.activate(Feature.DISABLE_DEFERRED_TRXS_STAGE_1);
    block = execution.start(BlockMode.PRODUCING);
    long cpuBefore = block.cpuLeft();
    assertThat(block.firstLapsedDeferred()).isEqualTo(id);
    assertRetiredAs(TransactionStatus.EXPIRED, retire(id), 0, 0);
    assertThat(block.cpuLeft()).isEqualTo(cpuBefore);
  }

  private void assertRetiredAs(
      TransactionStatus status, TransactionResult result, long alicesRam, long bobsRam) {
    assertThat(result.receipt().status()).isEqualTo(status);
    assertThat(state.rowCount(Tables.GENERATED_TRANSACTIONS)).isZero();
    assertThat(ResourceLimits.ramUsage(state, ALICE)).isEqualTo(alicesRam);
    assertThat(ResourceLimits.ramUsage(state, BOB)).isEqualTo(bobsRam);
    assertThat(block.finish().receipts().getLast().header()).isEqualTo(result.receipt());
  }

  private Digest defer(long delaySec) {
    List<Action> actions = List.of(action(BOB, "later", "alice"));
    var deferred =
        new Transaction(TimePointSec.EPOCH, 0, 0, 0, 0, delaySec, List.of(), actions, List.of());
    setPermission(state, "alice@active", "owner", authority(1, "1 alice", "1 alice@eosio.code"));
    execution.deploy(BOB, context -> takeRam(context, 7, actionError));
    execution.deploy(
        ALICE,
        context -> {
          if (context.action().name().equals(SystemNames.ONERROR)) {
            takeRam(context, 5, handlerError);
          } else {
            context.sendDeferred(UInt128.ZERO, ALICE, deferred, false);
          }
        });
    block = execution.start(BlockMode.PRODUCING);
    succeeded(execution.push(block, action(ALICE, "send", "alice")));
    return DeferredQueue.find(state, ALICE, UInt128.ZERO).trxId();
  }

  private TransactionResult retire(Digest id) {
    return block.pushDeferred(id, BILL);
  }

  private static void takeRam(ActionContext context, long bytes, ErrorCode thenFail) {
    context.billRam(context.receiver(), bytes);
    if (thenFail != null) {
      throw thenFail.because("asked to");
    }
  }
}
