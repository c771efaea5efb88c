package dev.nyala.chain.execution.metering;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.TestState.CAROL;
import static dev.nyala.chain.TestState.NOW;
import static dev.nyala.chain.TestState.action;
import static dev.nyala.chain.TestState.grantBandwidth;
import static dev.nyala.protocol.ErrorCode.BLOCK_CPU_USAGE_EXCEEDED;
import static dev.nyala.protocol.ErrorCode.BLOCK_NET_USAGE_EXCEEDED;
import static dev.nyala.protocol.ErrorCode.GREYLIST_CPU_USAGE_EXCEEDED;
import static dev.nyala.protocol.ErrorCode.GREYLIST_NET_USAGE_EXCEEDED;
import static dev.nyala.protocol.ErrorCode.LEEWAY_DEADLINE;
import static dev.nyala.protocol.ErrorCode.TX_CPU_USAGE_EXCEEDED;
import static dev.nyala.protocol.ErrorCode.TX_NET_USAGE_EXCEEDED;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.TestExecution;
import dev.nyala.chain.TestState;
import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.resource.BlockResources;
import dev.nyala.chain.resource.Greylist;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/**
 * Which limit stops a transaction, and with which error. The chain allows one 150,000 us and 512
 * KiB, with a leeway of 500 bytes. This producer's leeway is 1,000 us.
 */
class TransactionBillTest {
  private static final long BLOCK_CPU = 200_000;
  private static final long BLOCK_NET = 1 << 20;
  private static final long NONE = CpuBudget.UNLIMITED;

  private final WritableState state = TestState.create();
  private final HandClock clock = new HandClock();

  // A test changes these before it opens a bill.
  private TransactionType type = TransactionType.INPUT;
  private BlockMode mode = BlockMode.PRODUCING;
  private FeatureSet features = FeatureSet.of(Feature.ONLY_BILL_FIRST_AUTHORIZER);
  private ProducerPolicy policy = ProducerPolicy.DEFAULT.withCpuLeeway(1_000);
  private long blockCpuLeft = BLOCK_CPU;
  private long blockNetLeft = BLOCK_NET;
  private long headerNetWords;
  private int headerCpuMillis;

  private TransactionTimer timer;

  @Test
  void netIsBilledInWholeWordsAndCpuFromTheChainsMinimum() {
    TransactionBill bill = open(CpuBudget.measured(), 10);
    bill.addNetUsage(7);
    bill.settle(99);
    assertThat(bill.netUsage()).isEqualTo(24);
    assertThat(bill.cpuMicros()).isEqualTo(100);
    assertThat(usage(ALICE).netUsage().consumed()).isEqualTo(24);
    assertThat(usage(ALICE).cpuUsage().consumed()).isEqualTo(100);
  }

  @Test
  void aGivenBillStandsWhateverTheTimeButNotBelowTheMinimum() {
    TransactionBill bill = open(CpuBudget.billed(100), 0);
    bill.settle(9_999);
    assertThat(bill.cpuMicros()).isEqualTo(100);
    assertRefused(ErrorCode.TRANSACTION, () -> open(CpuBudget.billed(99), 0).settle(9_999));
  }

  @Test
  void everyAuthorizerPaysUntilOnlyTheFirstDoes() {
    open(CpuBudget.billed(100), 0).settle(0);
    assertThat(usage(BOB).cpuUsage().consumed()).isZero();
    features = FeatureSet.NONE;
    open(CpuBudget.billed(300), 0).settle(0);
    assertThat(usage(ALICE).cpuUsage().consumed()).isEqualTo(400);
    assertThat(usage(BOB).cpuUsage().consumed()).isEqualTo(300);
  }

  @Test
  void theChainLimitsATransaction() {
    assertNetLimit(512 * 1_024, TX_NET_USAGE_EXCEEDED);
    assertCpuLimit(150_000, TX_CPU_USAGE_EXCEEDED);
    assertStopsAt(150_000, TX_CPU_USAGE_EXCEEDED, CpuBudget.measured());
  }

  @Test
  void aTransactionsHeaderLimitsIt() {
    headerNetWords = 10;
    headerCpuMillis = 2;
    assertNetLimit(80, TX_NET_USAGE_EXCEEDED);
    assertCpuLimit(2_000, TX_CPU_USAGE_EXCEEDED);
  }

  @Test
  void aFullBlockIsNoFaultOfTheTransaction() {
    blockNetLeft = 87;
    blockCpuLeft = 2_000;
    assertNetLimit(80, BLOCK_NET_USAGE_EXCEEDED);
    assertCpuLimit(2_000, BLOCK_CPU_USAGE_EXCEEDED);
    assertStopsAt(2_000, BLOCK_CPU_USAGE_EXCEEDED, CpuBudget.measured());
  }

  @Test
  void aTransactionsOwnLimitIsBlamedWhenItEqualsTheBlocks() {
    blockNetLeft = 80;
    headerNetWords = 10;
    blockCpuLeft = 2_000;
    headerCpuMillis = 2;
    assertNetLimit(80, TX_NET_USAGE_EXCEEDED);
    assertCpuLimit(2_000, TX_CPU_USAGE_EXCEEDED);
  }

  @Test
  void whileItRunsATransactionMayOverdrawItsPayerByTheLeeway() {
    grantBandwidth(state, ALICE, 700, 300);
    assertNetLimit(800, TX_NET_USAGE_EXCEEDED);
    assertStopsAt(1_700, LEEWAY_DEADLINE, CpuBudget.measured());
  }

  @Test
  void theBlockIsBlamedWhenItsNetEqualsThePayersWithTheLeeway() {
    grantBandwidth(state, ALICE, 700, 300);
    blockNetLeft = 800;
    assertNetLimit(800, BLOCK_NET_USAGE_EXCEEDED);
  }

  @Test
  void aDeferredTransactionGetsNoCpuLeeway() {
    grantBandwidth(state, ALICE, 700, 300);
    type = TransactionType.DEFERRED;
    assertStopsAt(700, LEEWAY_DEADLINE, CpuBudget.measured());
  }

  @Test
  void atItsEndATransactionMustBeWithinItsPayersMeans() {
    grantBandwidth(state, ALICE, 700, 304);
    blockCpuLeft = 700;
    assertRefused(TX_NET_USAGE_EXCEEDED, () -> open(CpuBudget.measured(), 305).settle(700));
    assertRefused(TX_CPU_USAGE_EXCEEDED, () -> open(CpuBudget.measured(), 304).settle(701));
    open(CpuBudget.measured(), 304).settle(700);
  }

  @Test
  void aTransactionMayBuyWhatItIsBilled() {
    grantBandwidth(state, ALICE, 0, 0);
    TransactionBill bill = open(CpuBudget.billed(700), 304);
    grantBandwidth(state, ALICE, 700, 304);
    bill.onLimitsChanged();
    bill.settle(0);
    assertThat(usage(ALICE).cpuUsage().consumed()).isEqualTo(700);
  }

  @Test
  void aGreylistedPayerIsToldSo() {
    grantBandwidth(state, ALICE, 700, 304);
    TestState.expandBandwidth(state, 10);
    policy = policy.withGreylist(new Greylist(Set.of(ALICE), 1_000));
    assertRefused(GREYLIST_NET_USAGE_EXCEEDED, () -> open(CpuBudget.measured(), 305).settle(0));
    assertRefused(GREYLIST_CPU_USAGE_EXCEEDED, () -> open(CpuBudget.measured(), 0).settle(701));
  }

  @Test
  void theNodesOwnTimeLimitStopsATransaction() {
    assertStopsAt(500, TX_CPU_USAGE_EXCEEDED, CpuBudget.measuredUpTo(500));
  }

  @Test
  void aSubjectiveBillTakesFromThePayersTime() {
    grantBandwidth(state, ALICE, 700, 300);
    assertStopsAt(1_300, TX_CPU_USAGE_EXCEEDED, new CpuBudget.Measured(NONE, 0, NONE, 0, 0, 400));
  }

  @Test
  void aTransactionIsNotStartedIfItsLastRunTookNineTenthsOfWhatItsPayerHas() {
    grantBandwidth(state, ALICE, 1_000, 300);
    open(new CpuBudget.Measured(NONE, 0, NONE, 0, 1_799, 0), 0);
    assertRefused(
        TX_CPU_USAGE_EXCEEDED, () -> open(new CpuBudget.Measured(NONE, 0, NONE, 0, 1_800, 0), 0));
  }

  @Test
  void aTrustedTransactionIsChargedWithoutTheTransactionsLimits() {
    mode = BlockMode.TRUSTING;
    headerNetWords = 1;
    headerCpuMillis = 1;
    open(CpuBudget.billed(5_000), 800).settle(0);
    open(CpuBudget.billed(1), 0).settle(0);
    assertThat(usage(ALICE).cpuUsage().consumed()).isEqualTo(5_001);
  }

  @Test
  void aReadOnlyTransactionIsFreeAndMayOutlastTheChainsLimit() {
    type = TransactionType.READ_ONLY;
    grantBandwidth(state, ALICE, 0, 0);
    assertStopsAt(300_000, TX_CPU_USAGE_EXCEEDED, CpuBudget.measuredUpTo(300_000));
    open(CpuBudget.measured(), 600 * 1_024).settle(300_000);
    assertThat(usage(ALICE)).isEqualTo(ResourceUsageRow.unused(ALICE));
  }

  @Test
  void aProducerBillsAFailureNoMoreThanItsPayerHas() {
    type = TransactionType.DEFERRED;
    grantBandwidth(state, ALICE, 700, 300);
    assertRefused(ErrorCode.TRANSACTION, () -> open(CpuBudget.billed(701), 0).settleFailure(0));
    assertThat(open(CpuBudget.measured(), 0).settleFailure(5_000)).isEqualTo(700);
    assertThat(usage(ALICE).cpuUsage().consumed()).isEqualTo(700);
  }

  @Test
  void aFailureMayBeBilledAllThatItsPayerHas() {
    grantBandwidth(state, ALICE, 700, 300);
    assertThat(open(CpuBudget.billed(700), 0).settleFailure(0)).isEqualTo(700);
  }

  private void assertNetLimit(long bytes, ErrorCode error) {
    TransactionBill bill = open(CpuBudget.measured(), bytes);
    assertRefused(error, () -> bill.addNetUsage(1));
  }

  private void assertCpuLimit(long micros, ErrorCode error) {
    open(CpuBudget.billed(micros), 0);
    assertRefused(error, () -> open(CpuBudget.billed(micros + 1), 0));
  }

  private void assertStopsAt(long micros, ErrorCode error, CpuBudget budget) {
    open(budget, 0);
    clock.run(micros - 1);
    timer.check();
    clock.run(1);
    assertRefused(error, timer::check);
  }

  @CanIgnoreReturnValue
  private TransactionBill open(CpuBudget budget, long netUsage) {
    List<Action> actions = List.of(action(CAROL, "pay", "alice", "bob", "alice@owner"));
    var transaction =
        new Transaction(
            TimePointSec.EPOCH,
            0,
            0,
            headerNetWords,
            headerCpuMillis,
            0,
            List.of(),
            actions,
            List.of());
    var metadata =
        new TransactionMetadata(
            PackedTransaction.of(transaction, List.of()),
            transaction.id(),
            type,
            NOW.toTimePoint(),
            policy,
            mode == BlockMode.TRUSTING,
            false);
    var warm = new WarmUp();
    warm.commonPath().spend(WarmUp.COMMON_PATH_MICROS);
    timer = new TransactionTimer(clock, warm, new Interruption(), budget);
    var block =
        new BlockContext(TestExecution.DPOS_BLOCK, TestExecution.options(mode), features, null);
    BlockResources resources =
        BlockResources.of(state, NOW).plus(BLOCK_CPU - blockCpuLeft, BLOCK_NET - blockNetLeft);
    var bill = new TransactionBill(state, block, () -> resources, metadata, budget, timer);
    bill.open(netUsage);
    return bill;
  }

  private ResourceUsageRow usage(Name account) {
    return state.require(Tables.RESOURCE_USAGE, ResourceUsageRow.key(account));
  }
}
