package dev.nyala.chain.numeric;

import static dev.nyala.chain.numeric.FloatFormat.BINARY128;
import static dev.nyala.chain.numeric.FloatFormat.BINARY64;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigInteger;
import org.junit.jupiter.api.Test;

class Float128Test {
  private static final int ROUNDS = 20_000;
  private static final Float128 INVALID = Float128.of(0xFFFF_8000_0000_0000L, 0);
  private static final Float128 INFINITY = of(Double.POSITIVE_INFINITY);
  private final RandomBits random = new RandomBits();

  /** 113 bits are more than twice 53, so rounding through binary128 cannot change a double. */
  @Test
  void agreesWithTheHardwareOnDoubles() {
    for (int i = 0; i < ROUNDS; i++) {
      double a = Double.longBitsToDouble(random.word());
      double b = Double.longBitsToDouble(random.word());
      assertEquals(a + b, of(a).plus(of(b)).toDouble());
      assertEquals(a - b, of(a).minus(of(b)).toDouble());
      assertEquals(a * b, of(a).times(of(b)).toDouble());
      assertEquals(a / b, of(a).dividedBy(of(b)).toDouble());
      assertEquals((float) a, of(a).toFloat());
      assertEquals(a < b ? -1 : a > b ? 1 : a == b ? 0 : 7, of(a).compare(of(b), 7));
    }
  }

  @Test
  void roundsTheExactResultToAll113Bits() {
    for (int i = 0; i < ROUNDS; i++) {
      BigInteger a = fullWidthInteger();
      BigInteger b = fullWidthInteger();
      int gap = random.below(130);
      Float128 x = Float128.fromInteger(RandomBits.wrap(a));
      Float128 y = Float128.fromInteger(RandomBits.wrap(b));
      Float128 large = x.times(of(Math.scalb(1.0, gap)));
      assertEquals(nearest(a.shiftLeft(gap).add(b), 0), large.plus(y));
      assertEquals(nearest(a.shiftLeft(gap + 1).subtract(b), 0), large.plus(large).minus(y));
      assertEquals(nearest(a.multiply(b), 0), x.times(y));
      BigInteger[] division = a.shiftLeft(300).divideAndRemainder(b);
      BigInteger quotient = division[1].signum() == 0 ? division[0] : division[0].setBit(0);
      assertEquals(nearest(quotient, -300), x.dividedBy(y));
    }
  }

  @Test
  void underflowsGraduallyAndOverflowsToInfinity() {
    Float128 tiniest = Float128.of(0, 1);
    Float128 largest = Float128.of(0x7FFE_FFFF_FFFF_FFFFL, -1);
    assertEquals(of(0.0), tiniest.times(of(0.5)));
    assertEquals(Float128.of(0, 2), Float128.of(0, 3).dividedBy(of(2)));
    assertEquals(of(3), Float128.of(0, 3).dividedBy(tiniest));
    assertEquals(INFINITY, largest.times(of(2)));
    assertEquals(INFINITY, largest.plus(Float128.of(0x7F8D_0000_0000_0000L, 0)));
  }

  @Test
  void returnsTheFirstNaNQuietedOrTheNegativeDefaultOne() {
    Float128 signalling = Float128.of(0x7FFF_0000_0000_0000L, 5);
    Float128 quieted = Float128.of(0x7FFF_8000_0000_0000L, 5);
    assertEquals(quieted, signalling.plus(INVALID));
    assertEquals(INVALID, INVALID.times(signalling));
    assertEquals(quieted, of(1).minus(signalling));
    assertEquals(INVALID, INFINITY.minus(INFINITY));
    assertEquals(INVALID, INFINITY.times(of(0)));
    assertEquals(INVALID, of(0).dividedBy(of(0)));
    assertEquals(0x7FC0_0000, Float.floatToRawIntBits(signalling.toFloat()));
  }

  @Test
  void roundsToNarrowIntegersAndMarksWhatDoesNotFit() {
    assertEquals(2, of(2.5).roundToSigned(32));
    assertEquals(-4, of(-3.5).roundToSigned(64));
    assertEquals(Integer.MIN_VALUE, of(2147483647.5).roundToSigned(32));
    assertEquals(Long.MIN_VALUE, INVALID.roundToSigned(64));
    assertEquals(0, of(-0.5).roundToUnsigned(64));
    assertEquals(-1, of(-0.75).roundToUnsigned(64));
    assertEquals(0xFFFF_FFFFL, of(1e10).roundToUnsigned(32));
  }

  @Test
  void truncatesToWideIntegersAndSaturatesOnlyFromTwoToThe128() {
    assertEquals(Int128.of(-2), BINARY128.truncateToSigned(of(-2.9).bits()));
    assertEquals(Int128.MIN_VALUE, BINARY128.truncateToSigned(of(0x1p127).bits()));
    assertEquals(Int128.MAX_VALUE, BINARY128.truncateToSigned(of(0x1p128).bits()));
    assertEquals(Int128.ZERO, BINARY128.truncateToUnsigned(INVALID.bits()));
    assertEquals(Int128.ALL_ONES, BINARY64.truncateToUnsigned(FloatFormat.bitsOf(Double.NaN)));
  }

  @Test
  void convertsWideIntegersToTheNearestDouble() {
    for (int i = 0; i < ROUNDS; i++) {
      Int128 a = random.next();
      assertEquals(FloatFormat.bitsOf(a.toBigInteger().doubleValue()), BINARY64.fromSigned(a));
      assertEquals(
          FloatFormat.bitsOf(a.toUnsignedBigInteger().doubleValue()), BINARY64.fromUnsigned(a));
    }
  }

  @Test
  void printsAsCDoes() {
    assertEquals("0.000000e+00", ScientificNotation.of(0f));
    assertEquals("1.677722e+07", ScientificNotation.of(16777216f));
    assertEquals("1.048576e+06", ScientificNotation.of(1048576.5f));
    assertEquals("-4.940656458412465e-324", ScientificNotation.of(-Double.MIN_VALUE));
    assertEquals("3.333333333333333333e-01", ScientificNotation.of(of(1).dividedBy(of(3))));
    assertEquals("-nan", ScientificNotation.of(INVALID));
    assertEquals("inf", ScientificNotation.of(Float128.of(0x7FFE_FFFF_FFFF_FFFFL, -1)));
  }

  private BigInteger fullWidthInteger() {
    return random.next().lowestBits(112).toBigInteger().setBit(112);
  }

  /** An independent rounding of {@code value * 2^scale}, for positive normal results. */
  private static Float128 nearest(BigInteger value, int scale) {
    int excess = value.bitLength() - 113;
    BigInteger kept = value.shiftRight(excess);
    boolean half = excess > 0 && value.testBit(excess - 1);
    if (half && (value.getLowestSetBit() < excess - 1 || kept.testBit(0))) {
      kept = kept.add(BigInteger.ONE);
    }
    BigInteger exponent = BigInteger.valueOf(16382L + 112 + excess + scale).shiftLeft(112);
    return new Float128(RandomBits.wrap(exponent.add(kept)));
  }

  private static Float128 of(double value) {
    return Float128.fromDouble(value);
  }
}
