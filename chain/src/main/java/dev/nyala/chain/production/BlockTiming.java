package dev.nyala.chain.production;

import dev.nyala.chain.consensus.finality.Rounds;
import dev.nyala.protocol.BlockTimestamp;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * When the blocks of a round are built. Each is sent a little earlier than the last, so that the
 * next producer has them in time.
 */
record BlockTiming(int offsetMillis) {
  static final int ROUND_MILLIS = Rounds.SLOTS * BlockTimestamp.INTERVAL_MILLIS;

  /**
   * The first block of a round waits for its time; a later one may start as soon as its parent is
   * done.
   */
  static boolean startsRound(BlockTimestamp slot) {
    return slot.slot() % Rounds.SLOTS == 0;
  }

  Instant start(BlockTimestamp slot) {
    return afterBlocks(slot, slot.slot() % Rounds.SLOTS);
  }

  Instant deadline(BlockTimestamp slot) {
    return afterBlocks(slot, slot.slot() % Rounds.SLOTS + 1);
  }

  private Instant afterBlocks(BlockTimestamp slot, long count) {
    Instant roundStart =
        slot.toInstant()
            .minusMillis((slot.slot() % Rounds.SLOTS + 1) * BlockTimestamp.INTERVAL_MILLIS);
    return roundStart.plus(
        (ROUND_MILLIS - offsetMillis) * 1_000L * count / Rounds.SLOTS, ChronoUnit.MICROS);
  }
}
