package dev.nyala.protocol.crypto.bls;

import dev.nyala.platform.ffi.NativeFunction;
import dev.nyala.platform.ffi.NativeScratch;

/** A product of pairings, whose Miller loops share their squarings and one final exponentiation. */
final class PairingProduct {
  static final int SIZE = 12 * BaseField.SIZE;

  /** About two milliseconds of work, so that a caller can watch a deadline between pairs. */
  private static final int PAIRS_PER_LOOP = 8;

  private static final NativeFunction MILLER_LOOP = Blst.function("miller_loop_n");
  private static final NativeFunction FINAL_EXPONENTIATION = Blst.function("final_exp");
  private static final NativeFunction MULTIPLY = Blst.function("fp12_mul");
  private static final NativeFunction IS_ONE = Blst.function("fp12_is_one");
  private static final byte[] ONE = NativeScratch.read(Blst.function("fp12_one").call(0), SIZE);

  private final NativeScratch scratch;
  private final long product;
  private final long factor;
  private final long waitingG1;
  private final long waitingG2;
  private int waiting;

  PairingProduct(NativeScratch scratch) {
    this.scratch = scratch;
    product = scratch.copyOf(ONE);
    factor = scratch.allocate(SIZE);
    waitingG1 = scratch.allocate((long) PAIRS_PER_LOOP * Long.BYTES);
    waitingG2 = scratch.allocate((long) PAIRS_PER_LOOP * Long.BYTES);
  }

  /** Multiplies by the pairing of two affine points, which must stay in place until the end. */
  void include(long g1, long g2) {
    if (Group.G1.isAffineInfinity(g1) || Group.G2.isAffineInfinity(g2)) {
      return;
    }
    NativeScratch.writeLong(waitingG1 + (long) waiting * Long.BYTES, g1);
    NativeScratch.writeLong(waitingG2 + (long) waiting * Long.BYTES, g2);
    if (++waiting == PAIRS_PER_LOOP) {
      runLoop();
    }
  }

  /** Finishes the product and tests it. */
  boolean isOne() {
    return IS_ONE.test(finish());
  }

  /** Finishes the product and returns its twelve coefficients. */
  byte[] encode() {
    return Blst.encode(scratch, finish(), SIZE);
  }

  private long finish() {
    runLoop();
    FINAL_EXPONENTIATION.call(factor, product);
    return factor;
  }

  private void runLoop() {
    if (waiting > 0) {
      MILLER_LOOP.call(factor, waitingG2, waitingG1, waiting);
      MULTIPLY.call(product, product, factor);
      waiting = 0;
    }
  }
}
