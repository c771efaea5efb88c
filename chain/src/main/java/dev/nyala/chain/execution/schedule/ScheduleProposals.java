package dev.nyala.chain.execution.schedule;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.ProposedValidators;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import java.util.List;
import java.util.function.Supplier;

/** Collects the producers and finalizers that one transaction proposes. */
public final class ScheduleProposals {
  /** The answer to a proposal that changes nothing. */
  static final long IGNORED = -1;

  /** The answer under Savanna, where a schedule gets its version only when the block ends. */
  private static final long VERSION_UNKNOWN = 0xFFFF_FFFFL;

  private static final int DPOS_PRODUCERS_MAX = 125;
  private static final int SAVANNA_PRODUCERS_MAX = 64 * 1024;

  private final WritableState state;
  private final BlockContext block;
  private final Supplier<ProposedValidators> earlierInBlock;

  private ProposedValidators proposed = ProposedValidators.NONE;

  public ScheduleProposals(
      WritableState state, BlockContext block, Supplier<ProposedValidators> earlierInBlock) {
    this.state = state;
    this.block = block;
    this.earlierInBlock = earlierInBlock;
  }

  public ProposedValidators proposed() {
    return proposed;
  }

  public void proposeFinalizers(FinalizerPolicy finalizers) {
    proposed = new ProposedValidators(proposed.producers(), finalizers);
  }

  /** Returns the version that the schedule will have, or -1 if the proposal is ignored. */
  public long proposeProducers(List<ProducerAuthority> producers) {
    PendingBlockInfo.Dpos dpos = block.info().dpos();
    int max = dpos == null ? SAVANNA_PRODUCERS_MAX : DPOS_PRODUCERS_MAX;
    if (producers.size() > max) {
      throw ErrorCode.WASM_EXECUTION_ERROR.because(
          "a schedule holds at most " + max + " producers, not " + producers.size());
    }
    if (producers.isEmpty()
        && (dpos == null || block.has(Feature.DISALLOW_EMPTY_PRODUCER_SCHEDULE))) {
      return IGNORED;
    }
    if (dpos == null) {
      proposed = new ProposedValidators(List.copyOf(producers), proposed.finalizers());
      return VERSION_UNKNOWN;
    }
    boolean followsFinalizers = followsFinalizers();
    state.assume(_ -> followsFinalizers() == followsFinalizers);
    boolean isLeavingDpos = dpos.inTransition() || followsFinalizers;
    return isLeavingDpos ? IGNORED : DposProposedSchedule.propose(state, block, dpos, producers);
  }

  private boolean followsFinalizers() {
    return earlierInBlock.get().finalizers() != null;
  }
}
