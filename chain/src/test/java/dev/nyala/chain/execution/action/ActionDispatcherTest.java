package dev.nyala.chain.execution.action;

import static dev.nyala.chain.TestExecution.succeeded;
import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.TestState.CAROL;
import static dev.nyala.chain.TestState.action;
import static dev.nyala.chain.TestState.authority;
import static dev.nyala.chain.TestState.setParameter;
import static dev.nyala.chain.TestState.setPermission;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestExecution;
import dev.nyala.chain.TestState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.AuthSequence;
import dev.nyala.protocol.transaction.Action;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ActionDispatcherTest {
  private static final Action START = action(ALICE, "start", "alice");

  private final WritableState state = TestState.create();
  private final TestExecution execution = new TestExecution(state);

  @Test
  void notificationsRunBeforeInlineActionsAndContextFreeOnesBeforeTheOthers() {
    onStart(
        ALICE,
        context -> {
          context.sendInline(action(CAROL, "first"));
          context.requireRecipient(BOB);
        });
    onStart(
        BOB,
        context -> {
          context.sendInline(action(CAROL, "second"));
          context.sendContextFreeInline(action(CAROL, "free"));
          context.requireRecipient(CAROL);
        });
    List<ActionTrace> traces = run(START, action(CAROL, "listed"));

    assertThat(traces)
        .map(ActionDispatcherTest::describe)
        .containsExactly(
            "1 alice:start by 0 under 0",
            "2 carol:listed by 0 under 0",
            "3 carol:first by 1 under 1",
            "4 bob:start by 1 under 1",
            "5 carol:second by 4 under 1",
            "6 carol:free by 4 under 1",
            "7 carol:start by 4 under 1");
    assertThat(
            traces.stream()
                .sorted(Comparator.comparingLong(each -> receipt(each).globalSequence())))
        .map(ActionTrace::actionOrdinal)
        .containsExactly(1, 4, 7, 6, 3, 5, 2);
  }

  @Test
  void anAccountIsNotifiedOnceHoweverManyOthersAre() {
    List<Name> names = LongStream.rangeClosed(1, 12).mapToObj(n -> new Name(n << 32)).toList();
    names.forEach(name -> TestState.addAccount(state, name));
    onStart(
        ALICE,
        context -> {
          names.forEach(context::requireRecipient);
          names.forEach(context::requireRecipient);
          context.requireRecipient(ALICE);
        });
    assertThat(run(START).stream().skip(1)).map(ActionTrace::receiver).isEqualTo(names);
  }

  @Test
  void inlineActionsNestOnlyToTheChainsDepth() {
    setParameter(state, ChainParameter.MAX_INLINE_ACTION_DEPTH, 2);
    var runs = new AtomicInteger();
    onStart(
        ALICE,
        context -> {
          runs.incrementAndGet();
          context.sendInline(action(ALICE, "start"));
        });
    assertRefused(ErrorCode.TRANSACTION, () -> run(START));
    assertThat(runs).hasValue(3);
  }

  @Test
  void eachReceiverHasItsOwnConsoleReturnValueAndRamDeltas() {
    onStart(
        ALICE,
        context -> {
          context.console().print("alice");
          context.setReturnValue(Bytes.ofUtf8("answer"));
          context.billRam(ALICE, 9);
          context.billRam(ALICE, -2);
          context.requireRecipient(BOB);
        });
    onStart(BOB, context -> context.console().print("from " + context.sender()));
    List<ActionTrace> traces = run(START);

    assertThat(traces).map(each -> each.console().toUtf8()).containsExactly("alice", "from alice");
    assertThat(traces).map(each -> each.returnValue().toUtf8()).containsExactly("answer", "");
    assertThat(traces)
        .map(ActionTrace::accountRamDeltas)
        .containsExactly(List.of(new AccountDelta(ALICE, 7)), List.of());
  }

  @Test
  void aFailuresTraceShowsWhatRanWhatFailedAndWhatNeverRan() {
    onStart(
        ALICE,
        context -> {
          context.requireRecipient(Name.of("nobody"));
          context.requireRecipient(BOB);
        });
    TransactionResult result = execution.push(execution.start(BlockMode.PRODUCING), START);
    assertThat(result.trace().actionTraces())
        .map(each -> each.receipt().isPresent() + " " + each.except().isPresent())
        .containsExactly("true false", "false true", "false false");
  }

  @Test
  void anActorWhoIsDeclaredTwiceIsCountedTwiceAndListedOnce() {
    ActionTrace trace = run(action(CAROL, "pay", "bob", "alice", "bob")).getFirst();
    assertThat(receipt(trace).authSequence())
        .containsExactly(new AuthSequence(ALICE, 1), new AuthSequence(BOB, 2));
    assertThat(receipt(trace).recvSequence()).isOne();
  }

  @Test
  void anInlineActionNeedsTheSendersCodePermission() {
    onStart(BOB, context -> context.sendInline(action(CAROL, "pay", "alice")));
    Action start = action(BOB, "start", "alice");
    assertRefused(ErrorCode.UNSATISFIED_AUTHORIZATION, () -> run(start));
    setPermission(state, "alice@active", "owner", authority(1, "1 alice", "1 bob@eosio.code"));
    assertThat(run(start)).hasSize(2);
  }

  @Test
  void authorityForgedInAnActionToSelfIsDeclinedByAProducerButValidUntilItsFeature() {
    onStart(ALICE, context -> context.sendInline(action(ALICE, "pay", "bob")));
    assertRefused(ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION, () -> run(START));
    succeeded(execution.push(execution.start(BlockMode.VALIDATING), START));
    execution.activate(Feature.RESTRICT_ACTION_TO_SELF);
    assertRefused(
        ErrorCode.UNSATISFIED_AUTHORIZATION,
        () -> succeeded(execution.push(execution.start(BlockMode.VALIDATING), START)));
  }

  @Test
  void beforeRamRestrictionsEachChargeToAnotherNeedsItsAuthorityAndThenOnlyTheNetOne() {
    onStart(
        ALICE,
        context -> {
          context.billTableRam(BOB, 5);
          context.billTableRam(BOB, -5);
        });
    assertRefused(ErrorCode.MISSING_AUTH, () -> run(START));
    execution.activate(Feature.RAM_RESTRICTIONS);
    assertThat(run(START)).hasSize(1);
    onStart(ALICE, context -> context.billTableRam(BOB, 1));
    assertRefused(ErrorCode.UNAUTHORIZED_RAM_USAGE_INCREASE, () -> run(START));
    assertThat(run(action(ALICE, "start", "bob"))).hasSize(1);
  }

  @Test
  void aNotifiedContractMayNotChargeRamToTheAuthorizer() {
    onStart(ALICE, context -> context.requireRecipient(BOB));
    onStart(BOB, context -> context.billTableRam(ALICE, 1));
    assertRefused(ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION, () -> run(START));
    execution.activate(Feature.RAM_RESTRICTIONS);
    assertRefused(ErrorCode.UNAUTHORIZED_RAM_USAGE_INCREASE, () -> run(START));
  }

  private void onStart(Name account, Consumer<ActionContext> contract) {
    execution.deploy(
        account,
        context -> {
          if (context.action().name().equals(START.name())) {
            contract.accept(context);
          }
        });
  }

  private List<ActionTrace> run(Action... actions) {
    PendingBlock block = execution.start(BlockMode.PRODUCING);
    return succeeded(execution.push(block, actions)).trace().actionTraces();
  }

  private static ActionReceipt receipt(ActionTrace trace) {
    return trace.receipt().orElseThrow();
  }

  private static String describe(ActionTrace trace) {
    return "%d %s:%s by %d under %d"
        .formatted(
            trace.actionOrdinal(),
            trace.receiver(),
            trace.act().name(),
            trace.creatorActionOrdinal(),
            trace.closestUnnotifiedAncestorActionOrdinal());
  }
}
