package dev.nyala.chain.numeric;

import java.math.BigInteger;
import java.util.SplittableRandom;

/** Seeded values with long runs of equal bits, which is where carries and ties hide. */
final class RandomBits {
  private final SplittableRandom random = new SplittableRandom(128);

  int below(int bound) {
    return random.nextInt(bound);
  }

  Int128 next() {
    return new Int128(word(), word());
  }

  long word() {
    return switch (below(6)) {
      case 0 -> 0;
      case 1 -> -1L >>> below(64);
      case 2 -> -1L << below(64);
      case 3 -> 1L << below(64);
      case 4 -> random.nextLong() >>> below(64);
      default -> random.nextLong();
    };
  }

  static Int128 wrap(BigInteger value) {
    return new Int128(value.shiftRight(64).longValue(), value.longValue());
  }
}
