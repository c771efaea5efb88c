package dev.nyala.chain.execution;

import dev.nyala.chain.authorization.AuthorizationManager;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chainbase.UndoSession;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at one transaction: {@link #open}, its actions, {@link #settle}, and then {@link
 * #commit} or {@link #undo}. Until the commit it changes nothing but the state layer.
 */
final class TransactionRun {
  final BlockScope block;
  final WritableState state;
  final PackedTransaction packed;
  final Transaction transaction;

  /** Differs from the packed transaction's if a deferred one was replaced under the old rules. */
  final Digest id;

  final Terms terms;

  /** Whether its authority and its limits are taken on trust. */
  final boolean trusted;

  final Stopwatch stopwatch;
  final TransactionBill bill;
  final Proposals proposals = new Proposals();

  /** In the order they were scheduled; empty unless it is traced. */
  final List<Delivery> scheduled = new ArrayList<>();

  TimePoint published;
  @Nullable AccountDelta queueRamDelta;
  @Nullable ChainException error;
  long elapsedMicros;
  int printedBytes;

  private final List<ExecutedAction> executed = new ArrayList<>();
  private final UndoSession session;
  private int scheduledCount;
  private @Nullable SortedSet<Name> ramToVerify;

  TransactionRun(BlockScope block, PackedTransaction packed, Digest id, Terms terms) {
    this.block = block;
    this.state = block.state;
    this.packed = packed;
    this.transaction = packed.transaction();
    this.id = id;
    this.terms = terms;
    // Whether the chain's own and deferred transactions fail is found out only by checking them.
    this.trusted = block.options.mode() == BlockMode.TRUSTING && terms.role() == Role.INPUT;
    this.stopwatch =
        new Stopwatch(
            block.engine.clock(),
            block.engine.warmUp(),
            block.options.interruption(),
            terms.budget());
    this.bill = new TransactionBill(block, transaction, terms, stopwatch, trusted);
    this.published = block.time;
    this.session = state.startUndoSession();
  }

  boolean isReadOnly() {
    return terms.role() == Role.READ_ONLY;
  }

  AuthorizationManager authorizer() {
    return new AuthorizationManager(state, block.features, block.config(), stopwatch::check);
  }

  /** Finds who pays and how much they can, and starts the bill with the transaction's own size. */
  void open(long netUsage) {
    bill.open(netUsage);
    stopwatch.check();
  }

  /** Runs the context-free actions, then the others. */
  void runActions() {
    runListed(transaction.contextFreeActions(), transaction.actions());
  }

  void runOrdinaryActions() {
    runListed(List.of(), transaction.actions());
  }

  void runContextFreeActions() {
    runListed(transaction.contextFreeActions(), List.of());
  }

  /** Runs the transaction's one action on a receiver that it does not name. */
  void runOn(Name receiver) {
    Dispatcher.run(this, schedule(transaction.actions().getFirst(), receiver, false, null, 0), 0);
  }

  private void runListed(List<Action> contextFree, List<Action> ordinary) {
    var listed = new ArrayList<Delivery>(contextFree.size() + ordinary.size());
    for (Action action : contextFree) {
      listed.add(schedule(action, action.account(), true, null, 0));
    }
    for (Action action : ordinary) {
      listed.add(schedule(action, action.account(), false, null, 0));
    }
    for (Delivery delivery : listed) {
      Dispatcher.run(this, delivery, 0);
    }
  }

  Delivery schedule(
      Action action, Name receiver, boolean contextFree, @Nullable Delivery creator, int ancestor) {
    var delivery = new Delivery(action, receiver, contextFree, ++scheduledCount, creator, ancestor);
    if (terms.traced()) {
      scheduled.add(delivery);
    }
    return delivery;
  }

  /** The global sequence number of the next delivery that succeeds. */
  long nextGlobalSequence() {
    return block.globalSequence() + executed.size() + 1;
  }

  void noteExecuted(Action action, ActionReceipt receipt) {
    executed.add(new ExecutedAction(action.account(), action.name(), receipt));
  }

  void addRamUsage(Name account, long delta) {
    ResourceLimits.addRamUsage(state, account, delta);
    if (delta > 0) {
      verifyRamLater(account);
    }
  }

  /** An account may be over its RAM limit while the transaction runs, but not at its end. */
  void verifyRamLater(Name account) {
    if (ramToVerify == null) {
      ramToVerify = new TreeSet<>();
    }
    ramToVerify.add(account);
  }

  /** Checks RAM, and charges CPU and NET. */
  void settle() {
    if (proposals.finalizers() != null && block.postponesTransition) {
      throw ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION.because(
          "the first finalizers cannot be set while a producer schedule is pending; send this again"
              + " once it is active");
    }
    if (ramToVerify != null) {
      for (Name account : ramToVerify) {
        ResourceLimits.verifyRamUsage(state, account);
      }
    }
    elapsedMicros = stopwatch.stop();
    bill.settle(elapsedMicros);
  }

  ReceiptHeader receipt(TransactionStatus status) {
    return new ReceiptHeader(status, bill.cpuMicros(), bill.netUsage() / Long.BYTES);
  }

  /** Adds what it did to the block. */
  void commit() {
    session.squash();
    block.resources.count(bill.cpuMicros(), bill.netUsage());
    block.actions.addAll(executed);
    block.proposals.adopt(proposals);
    if (proposals.finalizers() != null) {
      Proposals.callOffDposSchedule(block);
    }
  }

  void undo() {
    session.undo();
  }

  void fail(ChainException refusal) {
    error = refusal;
    elapsedMicros = stopwatch.stop();
    undo();
  }
}
