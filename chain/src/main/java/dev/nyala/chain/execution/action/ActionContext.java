package dev.nyala.chain.execution.action;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.authorization.AuthorizationManager;
import dev.nyala.chain.authorization.ReferencedAccounts;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.execution.database.ContractDatabase;
import dev.nyala.chain.execution.database.RunningContract;
import dev.nyala.chain.execution.metering.TransactionTimer;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.execution.schedule.ScheduleProposals;
import dev.nyala.chain.execution.trace.ActionConsole;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.wasm.LinearMemory;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a contract or a native action can see and do; nodeos's {@code apply_context}. One context
 * serves an action and then each of its notifications. An inline action gets a new one.
 */
public final class ActionContext implements RunningContract {
  private final ActionHandlers handlers;
  private final RunningTransaction transaction;
  private final ActionQueue queue;
  private final ContractDatabase database;

  // These belong to the receiver that is running.
  private boolean privileged;
  private Bytes returnValue = Bytes.EMPTY;
  private @Nullable SortedMap<Name, Long> ramDeltas;
  private @Nullable LinearMemory memory;

  ActionContext(ActionHandlers handlers, RunningTransaction transaction, ActionQueue queue) {
    this.handlers = handlers;
    this.transaction = transaction;
    this.queue = queue;
    this.database = new ContractDatabase(transaction.state(), this);
  }

  // The chain and the block

  public WritableState state() {
    return transaction.state();
  }

  public ContractDatabase database() {
    return database;
  }

  public FeatureSet features() {
    return transaction.block().features();
  }

  public boolean has(Feature feature) {
    return features().has(feature);
  }

  /** The chain's parameters as they stand now. */
  public ChainConfig config() {
    return transaction.config();
  }

  public PendingBlockInfo block() {
    return transaction.block().info();
  }

  public TimePoint blockTime() {
    return transaction.block().time();
  }

  /** Whether this node chose the transaction, as opposed to finding it in a block. */
  public boolean isSpeculative() {
    return transaction.block().isSpeculative();
  }

  /** What this node declines. It declines nothing in a received block. */
  public ProducerPolicy policy() {
    return transaction.metadata().policy();
  }

  public ContractRunner contracts() {
    return handlers.contracts();
  }

  // The transaction and the action

  public PackedTransaction transaction() {
    return transaction.metadata().packed();
  }

  public TransactionType transactionType() {
    return transaction.metadata().type();
  }

  /** When the transaction entered the chain: earlier than the block's time if it was deferred. */
  public TimePoint publicationTime() {
    return transaction.metadata().published();
  }

  @Override
  public boolean isReadOnly() {
    return transaction.metadata().isReadOnly();
  }

  public Action action() {
    return queue.current().action();
  }

  @Override
  public Name receiver() {
    return queue.current().receiver();
  }

  /** The running action's place in the transaction's trace. */
  public int ordinal() {
    return queue.current().ordinal();
  }

  /** The contract that sent the action or the notification; empty if the transaction lists it. */
  public Name sender() {
    return queue.current().sender();
  }

  public boolean isPrivileged() {
    return privileged;
  }

  public boolean isContextFree() {
    return queue.current().contextFree();
  }

  boolean isNotification() {
    return queue.current().isNotification();
  }

  // The running contract

  public LinearMemory memory() {
    return requireNonNull(memory, "no contract is running");
  }

  public void setMemory(LinearMemory running) {
    memory = running;
  }

  public TransactionTimer timer() {
    return transaction.timer();
  }

  /** Throws if the transaction's time is up or its block was interrupted. Cheap. */
  public void checkDeadline() {
    timer().check();
  }

  /** Counts work by what it takes in warm code, which is the bill while the code is cold. */
  public void countWork(long nanos) {
    timer().countWork(nanos);
  }

  // Authorization

  public boolean isAccount(Name name) {
    return AccountMetadataRow.find(state(), name) != null;
  }

  public boolean hasAuthorization(Name actor) {
    for (PermissionLevel level : action().authorization()) {
      if (level.actor().equals(actor)) {
        return true;
      }
    }
    return false;
  }

  public void requireAuthorization(Name actor) {
    if (!hasAuthorization(actor)) {
      throw ErrorCode.MISSING_AUTH.because("missing authority of " + actor);
    }
  }

  public void requireAuthorization(Name actor, Name permission) {
    if (!action().authorization().contains(new PermissionLevel(actor, permission))) {
      throw ErrorCode.MISSING_AUTH.because("missing authority of " + actor + "/" + permission);
    }
  }

  /** Checks authority against the state as it stands, within the transaction's time. */
  public AuthorizationManager authorizer() {
    return transaction.authorizer();
  }

  // Resources

  /** Charges RAM, or refunds it if {@code delta} is negative. */
  public void billRam(Name payer, long delta) {
    transaction.ram().add(payer, delta);
    if (ramDeltas == null) {
      ramDeltas = new TreeMap<>();
    }
    ramDeltas.merge(payer, delta, Long::sum);
  }

  /** As {@link #billRam(Name, long)}, and tells the block's operations what it is for. */
  public void billRam(Name payer, long delta, RamCause cause, RamSubject subject) {
    billRam(payer, delta);
    operations().ramChanged(cause, subject, payer, delta);
  }

  /** Before RAM_RESTRICTIONS, each charge to another account needs that account's authority. */
  @Override
  public void billTableRam(Name payer, long delta) {
    if (delta > 0 && !privileged && !payer.equals(receiver()) && !has(Feature.RAM_RESTRICTIONS)) {
      if (isNotification()) {
        policy().checkRamBillingInNotify(payer);
      }
      requireAuthorization(payer);
    }
    billRam(payer, delta);
  }

  public void setResourceLimits(Name account, long ramBytes, long netWeight, long cpuWeight) {
    if (ResourceLimits.setLimits(state(), account, ramBytes, netWeight, cpuWeight)) {
      transaction.ram().verifyLater(account);
    }
    transaction.bill().onLimitsChanged();
    operations().limitsSet(account);
  }

  // Further actions and transactions

  /** Has another account receive this action too, once. */
  public void requireRecipient(Name recipient) {
    queue.addReceiver(recipient);
  }

  public void sendInline(Action inline) {
    new SenderAuthorization(transaction, this).checkInline(inline);
    queue.addInline(held(inline), false);
  }

  public void sendContextFreeInline(Action inline) {
    ReferencedAccounts.checkContextFreeInline(state(), inline);
    queue.addInline(held(inline), true);
  }

  private Action held(Action inline) {
    Bytes data = transaction.payloads().hold(inline.data());
    return new Action(inline.account(), inline.name(), inline.authorization(), data);
  }

  /** Queues a transaction; does nothing once deferred transactions are disabled. */
  public void sendDeferred(UInt128 senderId, Name payer, Transaction deferred, boolean replace) {
    new DeferredSender(transaction, this).send(senderId, payer, deferred, replace);
  }

  /** Returns whether there was such a deferred transaction, and it could be cancelled. */
  @CanIgnoreReturnValue
  public boolean cancelDeferred(Name sender, UInt128 senderId) {
    return new DeferredSender(transaction, this).cancel(sender, senderId);
  }

  // Output

  public ActionConsole console() {
    return transaction.console();
  }

  @Override
  public OperationLog operations() {
    return transaction.operations();
  }

  public void setReturnValue(Bytes value) {
    long sizeMax = config().maxActionReturnValueSize();
    if (value.size() > sizeMax && !isReadOnly()) {
      throw ErrorCode.ACTION_RETURN_VALUE.because(
          "an action returns " + value.size() + " bytes, and the chain allows " + sizeMax);
    }
    returnValue = value;
  }

  // Governance

  public ScheduleProposals proposals() {
    return transaction.proposals();
  }

  /** Obliges the next block to activate a feature. */
  public void preactivate(Digest feature) {
    handlers.activator().preactivate(state(), feature, blockTime(), isSpeculative());
    operations().add(new Operation.FeaturePreactivated(Feature.require(feature)));
  }

  // For the dispatcher

  /** Forgets what belonged to the receiver before. */
  void startReceiver(boolean isPrivileged) {
    privileged = isPrivileged;
    returnValue = Bytes.EMPTY;
    ramDeltas = null;
    database.onNextReceiver();
  }

  Bytes returnValue() {
    return returnValue;
  }

  /** The net change that the running receiver has made to each account's RAM, by name. */
  List<AccountDelta> ramDeltas() {
    if (ramDeltas == null) {
      return List.of();
    }
    var deltas = new ArrayList<AccountDelta>(ramDeltas.size());
    ramDeltas.forEach((account, delta) -> deltas.add(new AccountDelta(account, delta)));
    return deltas;
  }
}
