package dev.nyala.chain.execution;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The producers and finalizers that a transaction, or a block, has proposed last. */
final class Proposals {
  /** The answer to a proposal that changes nothing. */
  private static final long IGNORED = -1;

  /** The answer under Savanna, where a schedule gets its version only when the block ends. */
  private static final long VERSION_UNKNOWN = 0xFFFF_FFFFL;

  private static final int DPOS_PRODUCERS_MAX = 125;
  private static final int SAVANNA_PRODUCERS_MAX = 64 * 1024;

  private @Nullable List<ProducerAuthority> producers;
  private @Nullable FinalizerPolicy finalizers;

  @Nullable List<ProducerAuthority> producers() {
    return producers;
  }

  @Nullable FinalizerPolicy finalizers() {
    return finalizers;
  }

  void adopt(Proposals later) {
    if (later.producers != null) {
      producers = later.producers;
    }
    if (later.finalizers != null) {
      finalizers = later.finalizers;
    }
  }

  void proposeFinalizers(FinalizerPolicy policy) {
    finalizers = policy;
  }

  /** Returns the version that the schedule will have, or -1 if the proposal is ignored. */
  long proposeProducers(BlockScope block, List<ProducerAuthority> proposed) {
    PendingBlockInfo.Dpos dpos = block.facts.dpos();
    requireAtMost(proposed, dpos == null ? SAVANNA_PRODUCERS_MAX : DPOS_PRODUCERS_MAX);
    if (proposed.isEmpty()
        && (dpos == null || block.features.has(Feature.DISALLOW_EMPTY_PRODUCER_SCHEDULE))) {
      return IGNORED;
    }
    if (dpos != null) {
      return proposeUnderDpos(block, dpos, proposed);
    }
    producers = List.copyOf(proposed);
    return VERSION_UNKNOWN;
  }

  /** A DPoS proposal waits in state until its block is irreversible. */
  private static long proposeUnderDpos(
      BlockScope block, PendingBlockInfo.Dpos dpos, List<ProducerAuthority> proposed) {
    GlobalPropertyRow properties = GlobalPropertyRow.of(block.state);
    OptionalLong waitingSince = properties.proposedScheduleBlockNum();
    if (waitingSince.isPresent()
        && (waitingSince.getAsLong() != block.facts.number()
            || proposed.equals(properties.proposedSchedule().producers()))) {
      return IGNORED;
    }
    ProducerAuthoritySchedule pending = pendingSchedule(block, dpos);
    ProducerAuthoritySchedule latest =
        pending.producers().isEmpty() ? block.facts.activeSchedule() : pending;
    boolean leavingDpos = dpos.inTransition() || block.proposals.finalizers != null;
    if (leavingDpos || proposed.equals(latest.producers())) {
      return IGNORED;
    }
    var schedule = new ProducerAuthoritySchedule(latest.version() + 1, proposed);
    block.state.update(
        Tables.GLOBAL_PROPERTIES, properties.withProposedSchedule(block.facts.number(), schedule));
    return schedule.version();
  }

  /**
   * Savanna changes producers its own way, so proposing finalizers drops a schedule that still
   * waits.
   */
  static void callOffDposSchedule(BlockScope block) {
    GlobalPropertyRow properties = GlobalPropertyRow.of(block.state);
    if (block.facts.dpos() != null && properties.proposedScheduleBlockNum().isPresent()) {
      block.state.update(Tables.GLOBAL_PROPERTIES, properties.withoutProposedSchedule());
    }
  }

  private static ProducerAuthoritySchedule pendingSchedule(
      BlockScope block, PendingBlockInfo.Dpos dpos) {
    return block.promotedSchedule != null ? block.promotedSchedule : dpos.pendingSchedule();
  }

  private static void requireAtMost(List<ProducerAuthority> proposed, int max) {
    if (proposed.size() > max) {
      throw ErrorCode.WASM_EXECUTION_ERROR.because(
          "a schedule holds at most " + max + " producers, not " + proposed.size());
    }
  }
}
