package dev.nyala.chain.execution.schedule;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The DPoS schedule that waits in state until the block that proposed it is irreversible. */
public final class DposProposedSchedule {
  private DposProposedSchedule() {}

  /** A proposal can replace another only within one block. Returns its version, or -1. */
  static long propose(
      WritableState state,
      BlockContext block,
      PendingBlockInfo.Dpos dpos,
      List<ProducerAuthority> producers) {
    long blockNum = block.info().number();
    GlobalPropertyRow properties = GlobalPropertyRow.of(state);
    OptionalLong waitingSince = properties.proposedScheduleBlockNum();
    if (waitingSince.isPresent()
        && (waitingSince.getAsLong() != blockNum
            || producers.equals(properties.proposedSchedule().producers()))) {
      return ScheduleProposals.IGNORED;
    }
    ProducerAuthoritySchedule pending =
        Objects.requireNonNullElse(block.promotedSchedule(), dpos.pendingSchedule());
    ProducerAuthoritySchedule latest =
        pending.producers().isEmpty() ? block.info().activeSchedule() : pending;
    if (producers.equals(latest.producers())) {
      return ScheduleProposals.IGNORED;
    }
    var schedule = new ProducerAuthoritySchedule(latest.version() + 1, producers);
    state.update(Tables.GLOBAL_PROPERTIES, properties.withProposedSchedule(blockNum, schedule));
    return schedule.version();
  }

  /**
   * At a block's start, takes the proposal out of state and returns it, if it is irreversible and
   * no other schedule is pending.
   */
  public static @Nullable ProducerAuthoritySchedule promote(
      WritableState state, PendingBlockInfo block) {
    PendingBlockInfo.Dpos dpos = block.dpos();
    if (dpos == null || !dpos.pendingSchedule().producers().isEmpty()) {
      return null;
    }
    GlobalPropertyRow properties = GlobalPropertyRow.of(state);
    if (properties.proposedScheduleBlockNum().orElse(Long.MAX_VALUE)
        > dpos.irreversibleBlockNum()) {
      return null;
    }
    ProducerAuthoritySchedule proposed = properties.proposedSchedule();
    long activeVersion = block.activeSchedule().version();
    if (proposed.version() != activeVersion + 1) {
      throw ErrorCode.PRODUCER_SCHEDULE.because(
          "schedule version " + proposed.version() + " cannot follow " + activeVersion);
    }
    state.update(Tables.GLOBAL_PROPERTIES, properties.withoutProposedSchedule());
    return proposed;
  }

  /** Drops the proposal, if there is one. Savanna changes producers in another way. */
  public static void withdraw(WritableState state) {
    GlobalPropertyRow properties = GlobalPropertyRow.of(state);
    if (properties.proposedScheduleBlockNum().isPresent()) {
      state.update(Tables.GLOBAL_PROPERTIES, properties.withoutProposedSchedule());
    }
  }
}
