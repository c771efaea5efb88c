package dev.nyala.protocol.crypto.bn128;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.bn128.AltBn128.Check;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.bouncycastle.math.ec.ECCurve;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;

/** The curves and generators are those of EIP-196 and EIP-197. */
class AltBn128Test {
  private static final BigInteger PRIME =
      hex("30644e72e131a029b85045b68181585d97816a916871ca8d3c208c16d87cfd47");
  private static final BigInteger ORDER =
      hex("30644e72e131a029b85045b68181585d2833e84879b9709143e1f593f0000001");
  private static final ECPoint G1 =
      new ECCurve.Fp(PRIME, ZERO, BigInteger.valueOf(3), ORDER, ONE).createPoint(ONE, TWO);
  private static final Point<Fp2> G2 =
      new Point<>(
          new Fp2(
              Fp.of(hex("1800deef121f1e76426a00665e5c4479674322d4f75edadd46debd5cd992f6ed")),
              Fp.of(hex("198e9393920d483a7260bfb731fb5d25f1aa493335a9e71297e485b7aef312c2"))),
          new Fp2(
              Fp.of(hex("12c85ea5db8c6deb4aab71808dcb408fe3d1e7690c43d37b4ce6cc0166fa7daa")),
              Fp.of(hex("090689d0585ff075ec9e99ad690c3395bc4b313370b38ef355acdadcd122975b"))),
          Fp2.ONE);

  private final Random random = new Random(1);

  @Test
  void fieldArithmeticAgreesWithBigInteger() {
    List<BigInteger> values = numbers(PRIME).stream().map(value -> value.mod(PRIME)).toList();
    for (BigInteger a : values) {
      for (BigInteger b : values) {
        assertThat(List.of(Fp.of(a).plus(Fp.of(b)), Fp.of(a).minus(Fp.of(b))))
            .containsExactly(Fp.of(a.add(b).mod(PRIME)), Fp.of(a.subtract(b).mod(PRIME)));
        assertThat(Fp.of(a).times(Fp.of(b)).toBytes()).isEqualTo(words(a.multiply(b).mod(PRIME)));
      }
    }
  }

  @Test
  void sumsAndMultiplesAgreeWithAGenericCurve() {
    for (BigInteger a : numbers(ORDER)) {
      ECPoint point = G1.multiply(a.mod(ORDER));
      for (BigInteger b : List.of(ZERO, a, a.negate().mod(ORDER), new BigInteger(256, random))) {
        ECPoint other = G1.multiply(b.mod(ORDER));
        assertThat(AltBn128.add(encode(point), encode(other))).isEqualTo(encode(point.add(other)));
        assertThat(AltBn128.multiply(encode(point), words(b)))
            .isEqualTo(encode(point.multiply(b.mod(ORDER))));
      }
    }
  }

  @Test
  void whatIsNoPointHasNoResult() {
    for (byte[] bad : List.of(words(ONE, ONE), words(PRIME.add(ONE), TWO), words(ONE))) {
      assertThat(AltBn128.add(encode(G1), bad)).isNull();
      assertThat(AltBn128.multiply(bad, words(ONE))).isNull();
    }
  }

  @Test
  void thePairingIsBilinearAndNotTrivial() {
    var a = new BigInteger(250, random);
    var b = new BigInteger(250, random);
    byte[] scaled = pair(G1.multiply(a), G2.times(b));
    ECPoint opposite = G1.multiply(a.multiply(b).mod(ORDER)).negate();
    assertThat(check(scaled, pair(opposite, G2))).isEqualTo(Check.HOLDS);
    assertThat(check(scaled, pair(opposite.add(G1), G2))).isEqualTo(Check.FAILS);
    assertThat(check(pair(G1, G2))).isEqualTo(Check.FAILS);
  }

  @Test
  void noPairsAndPairsWithInfinityHold() {
    assertThat(check()).isEqualTo(Check.HOLDS);
    assertThat(check(pair(G1.multiply(ZERO), G2), words(ONE, TWO, ZERO, ZERO, ZERO, ZERO)))
        .isEqualTo(Check.HOLDS);
  }

  @Test
  void aPointOfTheTwistOutsideTheSubgroupIsMalformed() {
    var y =
        new Fp2(
            Fp.of(hex("2869111d5381f072f8e2728fdb825a51aadd70e52c9830e9ab4b871c0531f1bb")),
            Fp.of(hex("0d1271953ed9ea0836846e70a1934187998c7f790cb4d7511b7f8da82de048a4")));
    assertThat(y.square()).isEqualTo(Pairing.TWIST_B.plus(Fp2.ONE));
    assertThat(check(pair(G1.multiply(ZERO), new Point<>(Fp2.ONE, y, Fp2.ONE))))
        .isEqualTo(Check.MALFORMED);
    assertThat(check(new byte[191])).isEqualTo(Check.MALFORMED);
  }

  /** Numbers of up to 256 bits: around a modulus, at the borders of limbs, and at random. */
  private List<BigInteger> numbers(BigInteger modulus) {
    var numbers = new ArrayList<>(List.of(ZERO, ONE, modulus.subtract(ONE), modulus));
    for (int bits = 64; bits <= 256; bits += 64) {
      numbers.add(ONE.shiftLeft(bits).subtract(ONE));
      numbers.add(new BigInteger(bits, random));
      numbers.add(new BigInteger(256, random));
    }
    return numbers;
  }

  private static Check check(byte[]... pairs) {
    var all = new ByteWriter();
    List.of(pairs).forEach(all::writeRaw);
    return AltBn128.checkPairing(all.toBytes(), () -> {});
  }

  private static byte[] pair(ECPoint p, Point<Fp2> q) {
    Fp2 inverse = q.z().inverse();
    var out = new ByteWriter().writeRaw(encode(p));
    for (Fp2 coordinate :
        List.of(q.x().times(inverse.square()), q.y().times(inverse.square()).times(inverse))) {
      out.writeRaw(coordinate.imaginary().toBytes()).writeRaw(coordinate.real().toBytes());
    }
    return out.toArray();
  }

  private static byte[] encode(ECPoint point) {
    ECPoint affine = point.normalize();
    return affine.isInfinity()
        ? words(ZERO, ZERO)
        : words(affine.getXCoord().toBigInteger(), affine.getYCoord().toBigInteger());
  }

  private static byte[] words(BigInteger... numbers) {
    var out = new ByteWriter();
    List.of(numbers).forEach(number -> out.writeRaw(BigIntegers.asUnsignedByteArray(32, number)));
    return out.toArray();
  }

  private static BigInteger hex(String digits) {
    return new BigInteger(digits, 16);
  }
}
