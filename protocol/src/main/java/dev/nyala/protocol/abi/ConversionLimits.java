package dev.nyala.protocol.abi;

import dev.nyala.platform.threads.ThreadTime;
import dev.nyala.protocol.ErrorCode;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Bounds the depth and the time of one conversion. */
final class ConversionLimits {
  /** As in nodeos, where a struct takes two levels. */
  static final int MAX_DEPTH = 32;

  /** The clock starts only after this many values, so that a cold JVM fails no ordinary request. */
  static final int STEPS_PER_CHECK = 1 << 16;

  /** An ABI can repeat a name of any length for data of none. So much of one counts as a value. */
  private static final int NAME_BYTES_PER_STEP = 16;

  private final long maxNanos;
  private long steps;
  private boolean isTimed;
  private long started;

  ConversionLimits(Duration maxTime) {
    maxNanos = TimeUnit.NANOSECONDS.convert(maxTime);
  }

  static void requireShallow(int depth) {
    if (depth >= MAX_DEPTH) {
      throw ErrorCode.ABI_RECURSION_DEPTH.because(
          "types are nested more than " + MAX_DEPTH + " levels deep");
    }
  }

  /** An array or an option of a built-in type counts as one level. */
  static int depthInside(AbiType element, int depth) {
    return element instanceof Builtin ? depth : depth + 1;
  }

  void step(int depth) {
    requireShallow(depth);
    spend(1);
  }

  void writeName(int length) {
    spend(length / NAME_BYTES_PER_STEP);
  }

  private void spend(int count) {
    steps += count;
    if (steps < STEPS_PER_CHECK) {
      return;
    }
    steps = 0;
    if (!isTimed) {
      isTimed = true;
      started = ThreadTime.nanos();
    } else if (ThreadTime.nanos() - started > maxNanos) {
      throw ErrorCode.ABI_SERIALIZATION_DEADLINE.because(
          "the conversion took longer than abi-serializer-max-time-ms");
    }
  }
}
