package dev.nyala.cleos.commands;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;

/** Sizes and times to four digits, in the largest unit that they reach. */
final class Quantities {
  private static final long UNLIMITED = -1;
  private static final int DIGITS = 4;

  /** A unit is used from {@code least} on. */
  private record Unit(String name, long size, long least) {}

  private static final List<Unit> SIZES =
      List.of(
          new Unit("TiB", 1L << 40, 1L << 40),
          new Unit("GiB", 1 << 30, 1 << 30),
          new Unit("MiB", 1 << 20, 1 << 20),
          new Unit("KiB", 1 << 10, 1 << 10),
          new Unit("bytes", 1, Long.MIN_VALUE));
  private static final List<Unit> TIMES =
      List.of(
          new Unit("hr", 3_600_000_000L, 3_600_000_001L),
          new Unit("min", 60_000_000, 60_000_001),
          new Unit("sec", 1_000_000, 1_000_001),
          new Unit("ms", 1_000, 1_001),
          new Unit("us", 1, Long.MIN_VALUE));

  private Quantities() {}

  static String bytes(long bytes) {
    return format(bytes, SIZES);
  }

  static String micros(long micros) {
    return format(micros, TIMES);
  }

  private static String format(long amount, List<Unit> units) {
    if (amount == UNLIMITED) {
      return "unlimited";
    }
    Unit unit = units.stream().filter(each -> amount >= each.least()).findFirst().orElseThrow();
    return "%s %-5s".formatted(rounded((double) amount / (double) unit.size()), unit.name());
  }

  /** As C's %.4g. */
  private static String rounded(double value) {
    BigDecimal digits =
        new BigDecimal(value)
            .round(new MathContext(DIGITS, RoundingMode.HALF_EVEN))
            .stripTrailingZeros();
    int exponent = digits.precision() - digits.scale() - 1;
    return exponent < DIGITS
        ? digits.toPlainString()
        : "%se+%02d"
            .formatted(
                digits.movePointLeft(exponent).stripTrailingZeros().toPlainString(), exponent);
  }
}
