package dev.nyala.protocol;

import java.time.Instant;

/** A block's time: the number of half-second slots since 2000, in 32 unsigned bits. */
public record BlockTimestamp(long slot) implements Comparable<BlockTimestamp> {
  public static final int INTERVAL_MILLIS = 500;
  public static final long INTERVAL_MICROS = 500_000;
  private static final long EPOCH_MILLIS = 946_684_800_000L;
  public static final BlockTimestamp ZERO = new BlockTimestamp(0);

  private static final long LAST_SLOT = 0xffff_ffffL;

  public BlockTimestamp {
    slot &= LAST_SLOT;
  }

  public static BlockTimestamp of(String text) {
    return of(TimePoint.of(text));
  }

  /** The slot that holds {@code time}. A time before 2000 wraps around, as in nodeos. */
  public static BlockTimestamp of(TimePoint time) {
    return new BlockTimestamp(Long.divideUnsigned(time.millis() - EPOCH_MILLIS, INTERVAL_MILLIS));
  }

  public BlockTimestamp next() {
    if (slot == LAST_SLOT) {
      throw ErrorCode.OVERFLOW.because("there is no block slot after " + this);
    }
    return new BlockTimestamp(slot + 1);
  }

  public boolean isAfter(BlockTimestamp other) {
    return slot > other.slot;
  }

  public TimePoint toTimePoint() {
    return TimePoint.ofMillis(slot * INTERVAL_MILLIS + EPOCH_MILLIS);
  }

  public Instant toInstant() {
    return toTimePoint().toInstant();
  }

  @Override
  public int compareTo(BlockTimestamp other) {
    return Long.compare(slot, other.slot);
  }

  @Override
  public String toString() {
    return toTimePoint().toString();
  }
}
