package dev.nyala.chain.consensus;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.HeaderExtensions;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.ProducerSchedule;
import dev.nyala.protocol.codec.Packable;
import java.util.List;
import java.util.Optional;

/**
 * The producer schedules of a DPoS block.
 *
 * @param pending has no producers once it has been promoted, but keeps its version
 * @param pendingSince the block that announced the pending schedule
 * @param pendingHash the hash of that announcement, which every later signature covers
 */
record DposSchedules(
    ProducerAuthoritySchedule active,
    ProducerAuthoritySchedule pending,
    long pendingSince,
    Digest pendingHash) {

  static DposSchedules of(ProducerSchedule first) {
    ProducerAuthoritySchedule schedule = first.toAuthoritySchedule();
    return new DposSchedules(schedule, schedule, 0, Digest.of(first.pack()));
  }

  boolean hasPending() {
    return !pending.producers().isEmpty();
  }

  boolean isDue(long irreversibleNum) {
    return hasPending() && irreversibleNum >= pendingSince;
  }

  DposSchedules promote() {
    return new DposSchedules(
        pending,
        new ProducerAuthoritySchedule(pending.version(), List.of()),
        pendingSince,
        pendingHash);
  }

  /** Takes in the schedule that {@code header} announces, if it does. */
  DposSchedules announce(BlockHeader header, HeaderExtensions extensions, boolean weightedKeys) {
    Optional<ProducerSchedule> inHeader = header.newProducers();
    Optional<ProducerAuthoritySchedule> inExtension = extensions.scheduleChange();
    if (inHeader.isEmpty() && inExtension.isEmpty()) {
      return this;
    }
    if (weightedKeys ? inHeader.isPresent() : inExtension.isPresent()) {
      throw ErrorCode.PRODUCER_SCHEDULE.because(
          "a new schedule belongs in the header before WTMSIG_BLOCK_SIGNATURES, and in an extension"
              + " after it");
    }
    if (hasPending()) {
      throw ErrorCode.PRODUCER_SCHEDULE.because(
          "a schedule is announced while version " + pending.version() + " is pending");
    }
    ProducerAuthoritySchedule schedule =
        inExtension.orElseGet(() -> inHeader.orElseThrow().toAuthoritySchedule());
    if (schedule.version() != ((active.version() + 1) & 0xffff_ffffL)) {
      throw ErrorCode.PRODUCER_SCHEDULE.because(
          "schedule version " + schedule.version() + " cannot follow " + active.version());
    }
    Packable announced = weightedKeys ? schedule : inHeader.orElseThrow();
    return new DposSchedules(active, schedule, header.blockNum(), Digest.of(announced.pack()));
  }
}
