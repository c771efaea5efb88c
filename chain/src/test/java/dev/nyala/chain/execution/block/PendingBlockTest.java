package dev.nyala.chain.execution.block;

import static dev.nyala.chain.TestExecution.succeeded;
import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.TestState.action;
import static dev.nyala.chain.TestState.authority;
import static dev.nyala.chain.TestState.keyOf;
import static dev.nyala.chain.TestState.keys;
import static dev.nyala.chain.TestState.setPermission;
import static dev.nyala.protocol.Refusals.assertRefused;
import static dev.nyala.protocol.SystemNames.EOSIO;
import static dev.nyala.protocol.SystemNames.OWNER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestExecution;
import dev.nyala.chain.TestState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.ProposedValidators;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.TransactionRequest;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.Table;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.action.LinkAuth;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.ProducerKey;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PendingBlockTest {
  private static final Action WRITE = action(ALICE, "write", "alice");
  private static final Action FAIL = action(ALICE, "fail", "alice");
  private static final FinalizerPolicy FINALIZERS = new FinalizerPolicy(0, 1, List.of());
  private static final List<ProducerAuthority> PRODUCERS =
      List.of(new ProducerKey(BOB, keyOf("bob")).toAuthority());

  private final WritableState state = TestState.create();
  private final TestExecution execution = withContracts(state);

  /** Alice's actions write, and Bob's propose validators. One named "fail" then fails. */
  private static TestExecution withContracts(WritableState state) {
    var execution = new TestExecution(state);
    execution.deploy(
        ALICE,
        context -> {
          setPermission(context.state(), "carol@extra", "active", authority(1, "1 key"));
          context.billRam(ALICE, 10);
          failIfAsked(context);
        });
    execution.deploy(
        BOB,
        context -> {
          if (context.action().name().equals(Name.of("producers"))) {
            var _ = context.proposals().proposeProducers(PRODUCERS);
          } else {
            context.proposals().proposeFinalizers(FINALIZERS);
          }
          failIfAsked(context);
        });
    return execution;
  }

  private static void failIfAsked(ActionContext context) {
    if (context.action().name().equals(FAIL.name())) {
      throw ErrorCode.EOSIO_ASSERT_MESSAGE.because("asked to");
    }
  }

  @Test
  void transactionsAreCommittedInOrderAfterOnblock() {
    PendingBlock block = execution.start(BlockMode.PRODUCING);
    long cpuBefore = block.cpuLeft();
    long netBefore = block.netLeft();
    TransactionTrace first = succeeded(execution.push(block, WRITE, WRITE)).trace();
    TransactionTrace second = succeeded(execution.push(block, WRITE)).trace();
    assertThat(cpuBefore - block.cpuLeft()).isEqualTo(200);
    assertThat(netBefore - block.netLeft()).isEqualTo(first.netUsage() + second.netUsage());

    ExecutedBlock executed = block.finish();
    assertThat(executed.receipts())
        .map(TransactionReceipt::id)
        .containsExactly(first.id(), second.id());
    assertThat(executed.traces()).hasSize(3).endsWith(first, second);
    assertThat(executed.actions())
        .map(action -> action.receipt().globalSequence() + " " + action.name())
        .containsExactly("1 onblock", "2 write", "3 write", "4 write");
    assertThat(state.require(Tables.DYNAMIC_GLOBAL_PROPERTIES, Key.EMPTY).globalActionSequence())
        .isEqualTo(4);
  }

  @Test
  void aFailureAndADryRunLeaveNothingBehind() {
    PendingBlock block = execution.start(BlockMode.PRODUCING);
    List<Object> before = contentsOf(state);
    assertThat(execution.push(block, WRITE, action(BOB, "fail", "bob")).error()).isNotNull();
    var dryRun = TransactionRequest.dryRun(execution.transaction(WRITE), keys());
    assertThat(block.push(dryRun, CpuBudget.measured()).receipt()).isNotNull();
    assertThat(contentsOf(state)).isEqualTo(before);

    ExecutedBlock executed = block.finish();
    assertThat(executed.receipts()).isEmpty();
    assertThat(executed.actions()).hasSize(1);
    assertThat(executed.proposals()).isEqualTo(ProposedValidators.NONE);
  }

  @Test
  void aBlockThatOnlyTriesTransactionsKeepsNone() {
    List<Object> before = contentsOf(state);
    succeeded(execution.push(execution.start(BlockMode.TRYING), WRITE));
    assertThat(contentsOf(state)).isEqualTo(before);
  }

  @Test
  void aBlockGoesOnWithoutAnOnblockThatFails() {
    execution.deploy(
        EOSIO,
        context -> {
          context.billRam(ALICE, 5);
          throw ErrorCode.EOSIO_ASSERT_MESSAGE.because("always");
        });
    assertThat(execution.start(BlockMode.PRODUCING).finish().actions()).isEmpty();
    assertThat(ResourceLimits.ramUsage(state, ALICE)).isZero();
  }

  @Test
  void aReceivedBlocksReceiptMustBeTheOneThatExecutionGives() {
    var header = new ReceiptHeader(TransactionStatus.EXECUTED, 100, 1);
    var receipt = new TransactionReceipt.Packed(header, execution.transaction(WRITE));
    assertRefused(
        ErrorCode.BLOCK_VALIDATE,
        () -> execution.start(BlockMode.VALIDATING).apply(receipt, keys("alice")));
  }

  @Test
  void signaturesAreCheckedUnlessTheBlockIsTrustedOrTheRequestSaysOtherwise() {
    CpuBudget bill = CpuBudget.billed(100);
    PendingBlock block = execution.start(BlockMode.PRODUCING);
    PackedTransaction unsigned = execution.transaction(WRITE);
    assertRefused(
        ErrorCode.UNSATISFIED_AUTHORIZATION, () -> succeeded(block.push(unsigned, keys(), bill)));
    succeeded(
        block.push(
            TransactionRequest.input(unsigned, keys(), SignatureCheck.SKIPPED, false), bill));
    assertRefused(ErrorCode.TX_DUPLICATE, () -> block.checkFresh(unsigned));
    succeeded(execution.start(BlockMode.TRUSTING).push(execution.transaction(WRITE), keys(), bill));
  }

  @Test
  void aSavannaBlockCarriesTheLastProposalOfEachKindThatTheSelectionPasses() {
    assertThat(proposalsUnder(null)).isEqualTo(new ProposedValidators(PRODUCERS, FINALIZERS));
    execution.selectValidators(_ -> ProposedValidators.NONE);
    assertThat(proposalsUnder(null)).isEqualTo(ProposedValidators.NONE);
  }

  @Test
  void proposingTheFirstFinalizersWithdrawsAWaitingDposSchedule() {
    assertThat(proposalsUnder(TestExecution.DPOS_BLOCK.dpos()))
        .isEqualTo(new ProposedValidators(null, FINALIZERS));
    assertThat(GlobalPropertyRow.of(state).proposedScheduleBlockNum()).isEmpty();
  }

  @Test
  void noProposalCountsDuringTheMoveToSavanna() {
    assertThat(proposalsUnder(new PendingBlockInfo.Dpos(1, ProducerAuthoritySchedule.EMPTY, true)))
        .isEqualTo(ProposedValidators.NONE);
  }

  @Test
  void aDposScheduleBecomesPendingOnceItsBlockIsIrreversible() {
    succeeded(
        execution.push(execution.start(BlockMode.PRODUCING), action(BOB, "producers", "bob")));
    assertThat(execution.start(BlockMode.PRODUCING).finish().promotedSchedule()).isNull();
    var irreversible = new PendingBlockInfo.Dpos(2, ProducerAuthoritySchedule.EMPTY, false);
    PendingBlock block =
        execution.start(BlockMode.PRODUCING, TestExecution.blockInfo(irreversible));
    assertThat(block.finish().promotedSchedule())
        .isEqualTo(new ProducerAuthoritySchedule(1, PRODUCERS));
  }

  @Test
  void aPostponedTransitionOutlastsAChangeOfPolicy() {
    PendingBlock block = execution.start(BlockMode.PRODUCING);
    block.postponeTransition();
    block.setPolicy(ProducerPolicy.NONE);
    assertRefused(
        ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION,
        () -> succeeded(execution.push(block, action(BOB, "finalizers", "bob"))));
  }

  @Test
  void executionNeedsNothingOfTheStoreButItsInterface() {
    var maps = new MapState(TestState.create());
    ExecutedBlock onMaps = mixedBlock(withContracts(maps));
    ExecutedBlock onLayer = mixedBlock(execution);
    assertThat(onMaps.actions()).hasSize(4).isEqualTo(onLayer.actions());
    assertThat(contentsOf(maps)).isEqualTo(contentsOf(state));
  }

  private static ExecutedBlock mixedBlock(TestExecution execution) {
    PendingBlock block = execution.start(BlockMode.PRODUCING);
    Authority key = authority(1, "1 key");
    assertThat(execution.push(block, FAIL).error()).isNotNull();
    succeeded(execution.push(block, new NewAccount(ALICE, Name.of("dave"), key, key).by(ALICE)));
    succeeded(execution.push(block, WRITE, new LinkAuth(ALICE, BOB, Name.EMPTY, OWNER).by(ALICE)));
    return block.finish();
  }

  private ProposedValidators proposalsUnder(PendingBlockInfo.Dpos dpos) {
    PendingBlock block = execution.start(BlockMode.PRODUCING, TestExecution.blockInfo(dpos));
    succeeded(execution.push(block, action(BOB, "producers", "bob")));
    succeeded(execution.push(block, action(BOB, "finalizers", "bob")));
    succeeded(execution.push(block, WRITE));
    return block.finish().proposals();
  }

  /** Every row, and every table's next id. */
  private static List<Object> contentsOf(StateReader state) {
    var contents = new ArrayList<>();
    for (Table<?> table : Tables.SCHEMA.tables()) {
      state.all(table).forEach(contents::add);
      contents.add(state.nextId(table));
    }
    return contents;
  }
}
