package dev.nyala.chain.production;

import dev.nyala.protocol.BlockTimestamp;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * When the blocks of a round are built. Each is sent a little earlier than the last, so that the
 * next producer has them in time.
 */
record Slots(int offsetMillis) {
  static final int PER_ROUND = 12;
  static final int ROUND_MILLIS = PER_ROUND * BlockTimestamp.INTERVAL_MILLIS;

  /**
   * The first block of a round waits for its time; a later one may start as soon as its parent is
   * done.
   */
  static boolean startsRound(BlockTimestamp slot) {
    return slot.slot() % PER_ROUND == 0;
  }

  Instant start(BlockTimestamp slot) {
    return afterBlocks(slot, slot.slot() % PER_ROUND);
  }

  Instant deadline(BlockTimestamp slot) {
    return afterBlocks(slot, slot.slot() % PER_ROUND + 1);
  }

  private Instant afterBlocks(BlockTimestamp slot, long count) {
    Instant roundStart =
        slot.toTimePoint()
            .toInstant()
            .minusMillis((slot.slot() % PER_ROUND + 1) * BlockTimestamp.INTERVAL_MILLIS);
    return roundStart.plus(
        (ROUND_MILLIS - offsetMillis) * 1_000L * count / PER_ROUND, ChronoUnit.MICROS);
  }
}
