package dev.nyala.chain.numeric;

import static dev.nyala.chain.numeric.RandomBits.wrap;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigInteger;
import org.junit.jupiter.api.Test;

class Int128Test {
  private static final int ROUNDS = 30_000;
  private final RandomBits random = new RandomBits();

  @Test
  void addsSubtractsAndMultipliesAsBigIntegerDoes() {
    for (int i = 0; i < ROUNDS; i++) {
      Int128 a = random.next();
      Int128 b = random.next();
      BigInteger product = a.toUnsignedBigInteger().multiply(b.toUnsignedBigInteger());
      assertEquals(wrap(a.toBigInteger().add(b.toBigInteger())), a.plus(b));
      assertEquals(wrap(a.toBigInteger().subtract(b.toBigInteger())), a.minus(b));
      assertEquals(wrap(product), a.times(b));
      assertEquals(wrap(product.shiftRight(128)), a.timesHighUnsigned(b));
    }
  }

  @Test
  void dividesAsBigIntegerDoes() {
    for (int i = 0; i < ROUNDS; i++) {
      Int128 a = random.next();
      Int128 b = random.next();
      if (!b.isZero()) {
        BigInteger[] signed = a.toBigInteger().divideAndRemainder(b.toBigInteger());
        BigInteger[] unsigned =
            a.toUnsignedBigInteger().divideAndRemainder(b.toUnsignedBigInteger());
        assertEquals(wrap(signed[0]), a.divide(b));
        assertEquals(wrap(signed[1]), a.remainder(b));
        assertEquals(wrap(unsigned[0]), a.divideUnsigned(b));
        assertEquals(wrap(unsigned[1]), a.remainderUnsigned(b));
      }
    }
  }

  @Test
  void shiftsByAnyDistanceAsBigIntegerDoes() {
    for (int i = 0; i < ROUNDS; i++) {
      Int128 a = random.next();
      int distance = random.below(140);
      assertEquals(wrap(a.toBigInteger().shiftLeft(distance)), a.shiftLeft(distance));
      assertEquals(wrap(a.toBigInteger().shiftRight(distance)), a.shiftRight(distance));
      assertEquals(
          wrap(a.toUnsignedBigInteger().shiftRight(distance)), a.shiftRightUnsigned(distance));
    }
  }

  @Test
  void theOnlyOverflowingDivisionWraps() {
    assertEquals(Int128.MIN_VALUE, Int128.MIN_VALUE.divide(Int128.of(-1)));
    assertEquals(Int128.ZERO, Int128.MIN_VALUE.remainder(Int128.of(-1)));
  }
}
