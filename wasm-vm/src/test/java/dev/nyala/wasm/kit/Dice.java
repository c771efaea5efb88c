package dev.nyala.wasm.kit;

import dev.nyala.wasm.binary.ValueType;
import java.util.List;
import java.util.SplittableRandom;

/** Seeded choices, with numbers that favour the edges of their types. */
public final class Dice {
  private static final List<Double> REALS =
      List.of(
          0.0,
          0.5,
          1.0,
          1.5,
          2.5,
          0x1p23,
          0x1p31,
          0x1p32,
          0x1p52,
          0x1p63,
          0x1p64,
          0x1p127,
          0x1p128,
          0x1p-149,
          Double.MIN_VALUE,
          Double.MIN_NORMAL,
          Double.MAX_VALUE,
          Double.POSITIVE_INFINITY,
          Double.NaN);

  private final SplittableRandom random;

  public Dice(long seed) {
    random = new SplittableRandom(seed);
  }

  public int below(int bound) {
    return random.nextInt(bound);
  }

  public boolean percent(int chance) {
    return below(100) < chance;
  }

  public <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  public byte[] bytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }

  /** The bits of a value of this type. */
  public long bits(ValueType type) {
    long nudge = percent(60) ? 0 : below(3) - 1;
    if (percent(25)) {
      return random.nextLong();
    }
    return nudge
        + switch (type) {
          case I32 -> integer(Integer.SIZE);
          case I64 -> integer(Long.SIZE);
          case F32 -> Float.floatToRawIntBits((float) real());
          case F64 -> Double.doubleToRawLongBits(real());
        };
  }

  /** The upper half of a binary128 value. */
  public long float128High() {
    long exponent =
        pick(
            List.of(
                0,
                1,
                0x7ffe,
                0x7fff,
                0x3fff,
                0x3fff + below(130),
                0x3fff - below(1_100),
                below(0x8000)));
    return (percent(50) ? Long.MIN_VALUE : 0)
        | (exponent << 48)
        | (percent(40) ? 0 : bits(ValueType.I64) >>> 16);
  }

  private long integer(int width) {
    return switch (below(4)) {
      case 0 -> below(70) - 4;
      case 1 -> 1L << below(width);
      case 2 -> -(1L << below(width));
      default -> pick(List.of(0L, -1L, 1L << (width - 1)));
    };
  }

  private double real() {
    return (percent(50) ? -1 : 1) * (percent(60) ? pick(REALS) : below(100_000) / 16.0);
  }
}
