package dev.nyala.chain.execution.block;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.BlockProgress;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.ProposedValidators;
import dev.nyala.chain.execution.action.ExecutedAction;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.schedule.DposProposedSchedule;
import dev.nyala.chain.execution.schedule.ValidatorSelection;
import dev.nyala.chain.execution.transaction.TransactionEffects;
import dev.nyala.chain.resource.BlockResources;
import dev.nyala.chain.state.DynamicGlobalPropertyRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.Merkle;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a block has committed. {@link #commit} is the only way for a transaction to add to it. */
final class BlockContents {
  private final WritableState state;
  private final BlockContext block;
  private final OperationLog operations;
  private final List<TransactionReceipt> receipts = new ArrayList<>();
  private final List<TransactionTrace> traces = new ArrayList<>();
  private final List<ExecutedAction> actions = new ArrayList<>();

  private BlockProgress progress;

  BlockContents(WritableState state, BlockContext block, OperationLog operations) {
    this.state = state;
    this.block = block;
    this.operations = operations;
    progress =
        new BlockProgress(
            BlockResources.of(state, block.info().timestamp()),
            state.require(Tables.DYNAMIC_GLOBAL_PROPERTIES, Key.EMPTY).globalActionSequence(),
            ProposedValidators.NONE);
  }

  BlockProgress progress() {
    return progress;
  }

  /** Adds the next transaction, which from now on can be undone only with the whole block. */
  void commit(TransactionEffects effects) {
    effects.writes().squash();
    if (effects.proposals().finalizers() != null && block.info().dpos() != null) {
      DposProposedSchedule.withdraw(state);
    }
    progress =
        new BlockProgress(
            progress.resources().plus(effects.cpuMicros(), effects.netBytes()),
            progress.globalSequence() + effects.actions().size(),
            progress.proposals().followedBy(effects.proposals()));
    actions.addAll(effects.actions());
    if (effects.receipt() != null) {
      receipts.add(effects.receipt());
    }
    if (effects.trace() != null && block.options().traces()) {
      traces.add(effects.trace());
    }
    report(effects.operations(), effects.trace());
  }

  /** Lists the operations of a transaction that has ended, which a failed onblock has too. */
  void report(List<Operation> steps, @Nullable TransactionTrace trace) {
    if (operations.isOn()) {
      operations.addAll(steps);
      operations.add(new Operation.TransactionEnded(requireNonNull(trace)));
    }
  }

  /** Writes the totals so far to state, for those who read the block before it is finished. */
  void storeProgress() {
    storeGlobalSequence();
    progress.resources().store(state);
  }

  /** Writes the final totals to state, and settles the block's resources. */
  ExecutedBlock finish(ValidatorSelection validators) {
    storeGlobalSequence();
    BlockResources.Settlement resources = progress.resources().finish(state, block.info().number());
    if (operations.isOn()) {
      operations.add(new Operation.ResourcesSettled(resources));
      if (block.info().dpos() != null) {
        List<Digest> leaves = actions.stream().map(ExecutedAction::savannaDigest).toList();
        operations.add(new Operation.ActionsHashed(Merkle.root(leaves)));
      }
    }
    return new ExecutedBlock(
        receipts,
        traces,
        operations.operations(),
        actions,
        block.promotedSchedule(),
        headerProposals(validators));
  }

  private ProposedValidators headerProposals(ValidatorSelection validators) {
    PendingBlockInfo.Dpos dpos = block.info().dpos();
    if (dpos == null) {
      return validators.select(progress.proposals());
    }
    // The first finalizers start the move to Savanna. No others count until it is complete.
    return dpos.inTransition() ? ProposedValidators.NONE : progress.proposals();
  }

  private void storeGlobalSequence() {
    if (!actions.isEmpty()) {
      var row = new DynamicGlobalPropertyRow(progress.globalSequence());
      state.update(Tables.DYNAMIC_GLOBAL_PROPERTIES, row);
    }
  }
}
