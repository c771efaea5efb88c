package dev.nyala.chain.execution;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.resource.BlockResources;
import dev.nyala.chain.state.DynamicGlobalPropertyRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the transactions of one block share, and what they have added to it so far. */
final class BlockScope {
  final ExecutionServices engine;
  final WritableState state;
  final PendingBlockInfo facts;
  final BlockOptions options;
  final FeatureSet features;
  final TimePoint time;
  final BlockResources resources;
  final Payloads payloads;

  final List<TransactionReceipt> receipts = new ArrayList<>();
  final List<TransactionTrace> traces = new ArrayList<>();
  final List<ExecutedAction> actions = new ArrayList<>();
  boolean postponesTransition;
  final Proposals proposals = new Proposals();
  @Nullable ProducerAuthoritySchedule promotedSchedule;

  /** Kept here, not in state, as every action would otherwise rewrite the same row. */
  private final long actionsBefore;

  private ProducerPolicy policy;

  BlockScope(
      ExecutionServices engine,
      WritableState state,
      ScratchMemory scratch,
      PendingBlockInfo facts,
      BlockOptions options,
      FeatureSet features) {
    this.engine = engine;
    this.state = state;
    this.facts = facts;
    this.options = options;
    this.features = features;
    this.time = facts.timestamp().toTimePoint();
    this.resources = new BlockResources(state, facts.timestamp());
    this.payloads = new Payloads(scratch);
    this.actionsBefore =
        state.require(Tables.DYNAMIC_GLOBAL_PROPERTIES, Key.EMPTY).globalActionSequence();
    this.policy = options.policy();
  }

  /** The chain's parameters as they stand; a privileged contract can change them at any point. */
  ChainConfig config() {
    return GlobalPropertyRow.of(state).configuration();
  }

  boolean isSpeculative() {
    return options.mode().isSpeculative();
  }

  ProducerPolicy policy() {
    return isSpeculative() ? policy : ProducerPolicy.NONE;
  }

  void setPolicy(ProducerPolicy changed) {
    policy = changed;
  }

  /** The number of actions that the chain has run. */
  long globalSequence() {
    return actionsBefore + actions.size();
  }

  void storeGlobalSequence() {
    if (!actions.isEmpty()) {
      state.update(
          Tables.DYNAMIC_GLOBAL_PROPERTIES, new DynamicGlobalPropertyRow(globalSequence()));
    }
  }

  /** Adds a transaction, which from now on can be undone only with the whole block. */
  void record(TransactionReceipt receipt, @Nullable TransactionTrace trace) {
    receipts.add(receipt);
    keepTrace(trace);
  }

  void keepTrace(@Nullable TransactionTrace trace) {
    if (trace != null && options.traces()) {
      traces.add(trace);
    }
  }

  /** Gives a transaction that the chain makes itself the header that nodeos gives it. */
  Transaction stamp(Transaction transaction) {
    if (features.has(Feature.NO_DUPLICATE_DEFERRED_ID)) {
      return transaction.withReference(TimePointSec.EPOCH, Digest.ZERO);
    }
    TimePointSec nextSecond = TimePointSec.of(time.plusMicros(999_999));
    return transaction.withReference(nextSecond, facts.previousId());
  }

  /** A transaction of one action, which the chain sends on an account's behalf. */
  PackedTransaction implicit(Name actor, Name actionName, Bytes data) {
    var authorization = List.of(new PermissionLevel(actor, SystemNames.ACTIVE));
    var action = new Action(SystemNames.EOSIO, actionName, authorization, data);
    Transaction bare = Transaction.of(TimePointSec.EPOCH, Digest.ZERO, List.of(action));
    return PackedTransaction.of(stamp(bare), List.of());
  }
}
