package dev.nyala.chain.resource;

import static dev.nyala.protocol.ErrorCode.RATE_LIMITING_STATE_INCONSISTENT;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.UInt128;
import java.math.BigInteger;
import java.util.function.LongSupplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class UnsignedMathTest {
  private static final BigInteger GREATEST = big(UnsignedMath.MAX);

  @Property(seed = "1", tries = 500)
  void scalingIsExactAndStopsAtTheGreatestValue(
      @ForAll long a, @ForAll long b, @ForAll long anyDivisor) {
    long divisor = anyDivisor == 0 ? 1 : anyDivisor;
    BigInteger[] exact = big(a).multiply(big(b)).divideAndRemainder(big(divisor));
    BigInteger roundedUp = exact[0].add(BigInteger.valueOf(exact[1].signum()));
    assertThat(big(UnsignedMath.scale(a, b, divisor))).isEqualTo(exact[0].min(GREATEST));
    assertThat(big(UnsignedMath.scaleUp(a, b, divisor))).isEqualTo(roundedUp.min(GREATEST));
  }

  @Property(seed = "1", tries = 300)
  void aResultThatDoesNotFitIsRefused(@ForAll long a, @ForAll long b) {
    assertExactOrRefused(big(a).add(big(b)), () -> UnsignedMath.add(a, b));
    assertExactOrRefused(big(a).subtract(big(b)), () -> UnsignedMath.subtract(a, b));
    assertExactOrRefused(big(a).multiply(big(b)), () -> UnsignedMath.timesRatio(a, b, 1));
  }

  @Test
  void onlyAValueBelowTwoToThe63IsSigned() {
    assertThat(UnsignedMath.toSigned(0)).isZero();
    assertThat(UnsignedMath.toSigned(Long.MAX_VALUE)).isEqualTo(Long.MAX_VALUE);
    assertRefused(RATE_LIMITING_STATE_INCONSISTENT, () -> UnsignedMath.toSigned(Long.MIN_VALUE));
  }

  private static void assertExactOrRefused(BigInteger exact, LongSupplier work) {
    if (exact.signum() >= 0 && exact.compareTo(GREATEST) <= 0) {
      assertThat(big(work.getAsLong())).isEqualTo(exact);
    } else {
      assertRefused(RATE_LIMITING_STATE_INCONSISTENT, work::getAsLong);
    }
  }

  private static BigInteger big(long unsigned) {
    return UInt128.of(unsigned).toBigInteger();
  }
}
