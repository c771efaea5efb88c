package dev.nyala.protocol.crypto;

import static java.math.BigInteger.ONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nyala.platform.ffi.NativeScratch;
import dev.nyala.protocol.Bytes;
import java.math.BigInteger;
import java.util.Random;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PointSumTest {
  private static final X9ECParameters CURVE = CustomNamedCurves.getByName("secp256k1");
  private static final BigInteger PRIME = CURVE.getCurve().getField().getCharacteristic();

  private final Random random = new Random(1);

  private final NativeScratch scratch = new NativeScratch();
  private NativeSecp256k1 curve;

  @BeforeEach
  void needsTheLibrary() {
    assumeTrue(Secp256k1.isNative());
    curve = (NativeSecp256k1) Secp256k1.fastest();
  }

  @AfterEach
  void free() {
    scratch.close();
  }

  @Test
  void eachBitOfAFactorCounts() {
    for (int bit = 0; bit < 256; bit++) {
      var sum = new PointSum(curve, scratch);
      sum.include(ours(CURVE.getG()), ONE.shiftLeft(bit));
      assertThat(sum.isInfinity()).isFalse();
      sum.include(ours(CURVE.getG().timesPow2(bit).negate()), ONE);
      assertThat(sum.isInfinity()).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 150, 300, 600, 1_200, 5_000})
  void aSumIsInfinityExactlyWhenBouncyCastlesIs(int terms) {
    var sum = new PointSum(curve, scratch);
    ECPoint expected = CURVE.getCurve().getInfinity();
    for (int i = 0; i < terms; i++) {
      // Few points and factors, so that equal and opposite ones meet.
      ECPoint point = CURVE.getG().multiply(BigInteger.valueOf(random.nextInt(1, 5)));
      point = random.nextBoolean() ? point : point.negate();
      var factor = new BigInteger(i % 10 == 0 ? 256 : 3, random);
      sum.include(ours(point), factor);
      expected = expected.add(point.multiply(factor));
    }
    assertThat(sum.isInfinity()).isFalse();
    sum.include(ours(expected.negate()), ONE);
    assertThat(sum.isInfinity()).isTrue();
    sum.include(ours(CURVE.getG()), CURVE.getN());
    assertThat(sum.isInfinity()).isTrue();
    sum.include(ours(CURVE.getG()), ONE);
    assertThat(sum.isInfinity()).isFalse();
  }

  @Test
  void anXOffTheCurveOrPastThePrimeHasNoPoint() {
    assertThat(withX(ONE)).isNotNull();
    assertThat(withX(PRIME.add(ONE))).isNull();
    assertThat(withX(BigInteger.valueOf(5))).isNull();
  }

  private Bytes ours(ECPoint point) {
    return curve.parsePoint(point.getEncoded(true));
  }

  private Bytes withX(BigInteger x) {
    byte[] compressed = BigIntegers.asUnsignedByteArray(PublicKey.POINT_SIZE, x);
    compressed[0] = 2;
    return curve.parsePoint(compressed);
  }
}
