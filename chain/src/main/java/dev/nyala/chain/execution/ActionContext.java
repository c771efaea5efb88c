package dev.nyala.chain.execution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.authorization.AuthorizationManager;
import dev.nyala.chain.execution.database.ContractDatabase;
import dev.nyala.chain.execution.database.RunningContract;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.wasm.LinearMemory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a contract or a native action can see and do. One context serves an action and all its
 * notifications, in turn; an inline action gets a new one.
 */
public final class ActionContext implements RunningContract {
  /** The console is no part of consensus, so a contract must not fill the heap through it. */
  private static final int CONSOLE_BYTES_MAX = 16 << 20;

  /** Most actions have a few receivers, and searching those beats hashing. */
  private static final int SEARCHED_RECEIVERS = 8;

  private final TransactionRun run;
  private final BlockScope block;
  private final List<Delivery> receivers = new ArrayList<>(4);
  private final Deque<Delivery> sentContextFree = new ArrayDeque<>(0);
  private final Deque<Delivery> sent = new ArrayDeque<>(0);
  private @Nullable Set<Name> laterReceivers;
  private @Nullable ByteWriter console;
  private int position;
  private Delivery delivery;
  private boolean privileged;
  private @Nullable LinearMemory memory;
  private final ContractDatabase database;

  ActionContext(TransactionRun run, Delivery first) {
    this.run = run;
    this.block = run.block;
    this.delivery = first;
    this.database = new ContractDatabase(run.state, this);
    receivers.add(first);
  }

  // The chain and the block

  public WritableState state() {
    return run.state;
  }

  public FeatureSet features() {
    return block.features;
  }

  public boolean has(Feature feature) {
    return block.features.has(feature);
  }

  /** The chain's parameters as they stand now. */
  public ChainConfig config() {
    return block.config();
  }

  public PendingBlockInfo block() {
    return block.facts;
  }

  public TimePoint blockTime() {
    return block.time;
  }

  /** Whether this node chose the transaction, as opposed to finding it in a block. */
  public boolean isSpeculative() {
    return block.isSpeculative();
  }

  /** What this node declines. It declines nothing in a received block. */
  public ProducerPolicy policy() {
    return run.terms.policy();
  }

  public ContractRunner contracts() {
    return block.engine.contracts();
  }

  // The transaction and the action

  public PackedTransaction transaction() {
    return run.packed;
  }

  /** When the transaction entered the chain: earlier than the block's time if it was deferred. */
  public TimePoint publicationTime() {
    return run.published;
  }

  @Override
  public boolean isReadOnly() {
    return run.isReadOnly();
  }

  public Action action() {
    return delivery.action;
  }

  @Override
  public Name receiver() {
    return delivery.receiver;
  }

  /** The contract that sent the action or the notification; empty if the transaction lists it. */
  public Name sender() {
    return delivery.creator == null ? Name.EMPTY : delivery.creator.receiver;
  }

  public boolean isPrivileged() {
    return privileged;
  }

  public boolean isContextFree() {
    return delivery.contextFree;
  }

  // The running contract

  public LinearMemory memory() {
    return requireNonNull(memory, "no contract is running");
  }

  public void setMemory(LinearMemory running) {
    memory = running;
  }

  public ContractDatabase database() {
    return database;
  }

  /** Throws if the transaction's time is up or its block was interrupted. Cheap. */
  public void checkDeadline() {
    run.stopwatch.check();
  }

  /** Counts work by what it takes in warm code, which is the bill while the code is cold. */
  public void countWork(long nanos) {
    run.stopwatch.countWork(nanos);
  }

  /** Notes that code runs whose time may be excused. */
  public void mayBeCold(WarmUpAllowance code) {
    run.stopwatch.mayBeCold(code);
  }

  /** Does one-off work, such as compiling, whose time the transaction is not billed or held to. */
  public <T> T unbilled(Supplier<T> work) {
    return run.stopwatch.unbilled(work);
  }

  // Authorization

  public boolean isAccount(Name name) {
    return References.isAccount(run.state, name);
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
    return run.authorizer();
  }

  // Resources

  /** Charges RAM, or refunds it if {@code delta} is negative. */
  public void billRam(Name payer, long delta) {
    run.addRamUsage(payer, delta);
    delivery.addRamDelta(payer, delta);
  }

  /** As {@link #billRam}, for a contract's tables, where old rules ask for consent at once. */
  @Override
  public void billTableRam(Name payer, long delta) {
    if (delta > 0 && !privileged && !payer.equals(receiver()) && !has(Feature.RAM_RESTRICTIONS)) {
      if (delivery.isNotification()) {
        policy().checkRamBillingInNotify(payer);
      }
      requireAuthorization(payer);
    }
    billRam(payer, delta);
  }

  public void setResourceLimits(Name account, long ramBytes, long netWeight, long cpuWeight) {
    if (ResourceLimits.setLimits(run.state, account, ramBytes, netWeight, cpuWeight)) {
      run.verifyRamLater(account);
    }
    run.bill.limitsChanged();
  }

  // Further actions and transactions

  /** Has this action delivered to another account too, once. */
  public void requireRecipient(Name recipient) {
    for (int i = 0; i < Math.min(receivers.size(), SEARCHED_RECEIVERS); i++) {
      if (receivers.get(i).receiver.equals(recipient)) {
        return;
      }
    }
    if (receivers.size() >= SEARCHED_RECEIVERS) {
      laterReceivers = laterReceivers == null ? new HashSet<>() : laterReceivers;
      if (!laterReceivers.add(recipient)) {
        return;
      }
    }
    receivers.add(schedule(action(), recipient, false));
  }

  public void sendInline(Action inline) {
    SenderAuthority.checkInline(this, inline);
    send(inline, false);
  }

  public void sendContextFreeInline(Action inline) {
    References.checkUnauthorized(run.state, inline, ErrorCode.ACTION_VALIDATE, "context-free");
    send(inline, true);
  }

  private void send(Action inline, boolean contextFree) {
    Bytes data = block.payloads.hold(inline.data());
    var held = new Action(inline.account(), inline.name(), inline.authorization(), data);
    (contextFree ? sentContextFree : sent).add(schedule(held, held.account(), contextFree));
  }

  private Delivery schedule(Action action, Name receiver, boolean contextFree) {
    return run.schedule(action, receiver, contextFree, delivery, receivers.getFirst().ordinal);
  }

  /** Queues a transaction; does nothing once deferred transactions are disabled. */
  public void sendDeferred(UInt128 senderId, Name payer, Transaction deferred, boolean replace) {
    DeferredSending.send(this, senderId, payer, deferred, replace);
  }

  /** Returns whether there was such a deferred transaction, and it could be cancelled. */
  @CanIgnoreReturnValue
  public boolean cancelDeferred(Name sender, UInt128 senderId) {
    return DeferredSending.cancel(this, sender, senderId);
  }

  // Output

  private boolean printsConsole() {
    return block.options.console();
  }

  /** How many more bytes of what is printed will be kept. */
  public int consoleRoom() {
    return printsConsole() ? CONSOLE_BYTES_MAX - run.printedBytes : 0;
  }

  public void print(byte[] bytes) {
    int kept = Math.min(bytes.length, consoleRoom());
    if (kept == 0) {
      return;
    }
    if (console == null) {
      console = new ByteWriter();
    }
    run.printedBytes += kept;
    console.writeRaw(bytes, 0, kept);
  }

  public void print(String text) {
    print(text.getBytes(UTF_8));
  }

  public void setReturnValue(Bytes value) {
    long sizeMax = config().maxActionReturnValueSize();
    if (value.size() > sizeMax && !isReadOnly()) {
      throw ErrorCode.ACTION_RETURN_VALUE.because(
          "an action returns " + value.size() + " bytes, and the chain allows " + sizeMax);
    }
    delivery.returnValue = value;
  }

  // Governance

  /** Returns the version that the schedule will have, or -1 if the proposal is ignored. */
  public long proposeProducers(List<ProducerAuthority> producers) {
    return run.proposals.proposeProducers(block, producers);
  }

  public void proposeFinalizers(FinalizerPolicy finalizers) {
    run.proposals.proposeFinalizers(finalizers);
  }

  /** Obliges the next block to activate a feature. */
  public void preactivate(Digest feature) {
    block.engine.activator().preactivate(run.state, feature, block.time, isSpeculative());
  }

  // For the dispatcher

  TransactionRun run() {
    return run;
  }

  Delivery delivery() {
    return delivery;
  }

  void setPrivileged(boolean receiverIsPrivileged) {
    privileged = receiverIsPrivileged;
  }

  boolean moveToNextReceiver() {
    if (++position == receivers.size()) {
      return false;
    }
    delivery = receivers.get(position);
    database.onNextReceiver();
    return true;
  }

  /** What the present receiver has printed. */
  Bytes takeConsole() {
    Bytes printed = console == null ? Bytes.EMPTY : console.toBytes();
    console = null;
    return printed;
  }

  /** The next of all receivers' inline actions: as they were sent, but context-free ones first. */
  @Nullable Delivery takeSent() {
    return sentContextFree.isEmpty() ? sent.poll() : sentContextFree.poll();
  }
}
