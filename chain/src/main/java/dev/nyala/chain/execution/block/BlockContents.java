package dev.nyala.chain.execution.block;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.BlockProgress;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.ProposedValidators;
import dev.nyala.chain.execution.action.ExecutedAction;
import dev.nyala.chain.execution.schedule.DposProposedSchedule;
import dev.nyala.chain.execution.schedule.ValidatorSelection;
import dev.nyala.chain.execution.transaction.TransactionEffects;
import dev.nyala.chain.resource.BlockResources;
import dev.nyala.chain.state.DynamicGlobalPropertyRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.ArrayList;
import java.util.List;

/** What a block has committed. {@link #commit} is the only way for a transaction to add to it. */
final class BlockContents {
  private final WritableState state;
  private final BlockContext block;
  private final List<TransactionReceipt> receipts = new ArrayList<>();
  private final List<TransactionTrace> traces = new ArrayList<>();
  private final List<ExecutedAction> actions = new ArrayList<>();

  private BlockProgress progress;

  BlockContents(WritableState state, BlockContext block) {
    this.state = state;
    this.block = block;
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
  }

  /** Writes the totals so far to state, for those who read the block before it is finished. */
  void storeProgress() {
    storeGlobalSequence();
    progress.resources().store(state);
  }

  /** Writes the final totals to state, and settles the block's resources. */
  ExecutedBlock finish(ValidatorSelection validators) {
    storeGlobalSequence();
    progress.resources().finish(state, block.info().number());
    return new ExecutedBlock(
        receipts, traces, actions, block.promotedSchedule(), headerProposals(validators));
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
