package dev.nyala.chain.block;

/**
 * The time that the chain's thread may lose in one block by running transactions ahead. Each of
 * thousands of cheap transactions can be made to run long on an old state.
 */
final class HelpAllowance {
  static final long NANOS = 100_000_000;

  private final long[] spentByPosition;
  private long left = NANOS;

  HelpAllowance(int transactions) {
    spentByPosition = new long[transactions];
  }

  boolean isLeft() {
    return left > 0;
  }

  /** An attempt's time counts as lost until the attempt is kept. */
  void spend(int position, long nanos) {
    spentByPosition[position] = nanos;
    left -= nanos;
  }

  void refund(int position) {
    left += spentByPosition[position];
  }
}
