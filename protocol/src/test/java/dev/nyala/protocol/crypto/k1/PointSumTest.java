package dev.nyala.protocol.crypto.k1;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;

class PointSumTest {
  private static final X9ECParameters CURVE = CustomNamedCurves.getByName("secp256k1");
  private static final BigInteger PRIME = CURVE.getCurve().getField().getCharacteristic();

  private final Random random = new Random(1);

  @Test
  void residuesAgreeWithBigIntegersAtEveryEdgeOfALimb() {
    var numbers =
        new ArrayList<>(List.of(BigInteger.ZERO, PRIME, PRIME.subtract(ONE), PRIME.add(ONE)));
    for (int bit : new int[] {1, 32, 52, 104, 156, 208, 255}) {
      numbers.addAll(
          List.of(
              ONE.shiftLeft(bit),
              ONE.shiftLeft(bit).subtract(ONE),
              ONE.shiftLeft(256).subtract(ONE.shiftLeft(bit))));
      numbers.add(new BigInteger(256, random));
    }
    numbers.add(ONE.shiftLeft(256).subtract(ONE));
    for (BigInteger a : numbers) {
      assertThat(residue(a).reachesPrime()).isEqualTo(a.compareTo(PRIME) >= 0);
      for (BigInteger b : numbers) {
        var seven = new Residue();
        var lessSeven = new Residue();
        for (int i = 0; i < 7; i++) {
          seven.setSum(seven, residue(a));
          lessSeven.setDifference(lessSeven, residue(b));
        }
        var product = new Residue();
        product.setProduct(seven, lessSeven);
        assertHolds(product, a.multiply(b).multiply(BigInteger.valueOf(-49)));
        seven.setDifference(residue(a), residue(b));
        seven.scale(-63);
        assertHolds(seven, b.subtract(a).multiply(BigInteger.valueOf(63)));
        lessSeven.square();
        assertHolds(lessSeven, b.pow(2).multiply(BigInteger.valueOf(49)));
      }
    }
  }

  @Test
  void aSumIsInfinityExactlyWhenBouncyCastlesIs() {
    var sum = new PointSum();
    ECPoint expected = CURVE.getCurve().getInfinity();
    for (int i = 0; i < 300; i++) {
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
    sum.include(Point.GENERATOR, CURVE.getN());
    assertThat(sum.isInfinity()).isTrue();
    sum.include(Point.GENERATOR, ONE);
    assertThat(sum.isInfinity()).isFalse();
  }

  @Test
  void anXOffTheCurveOrPastThePrimeHasNoPoint() {
    assertThat(Point.withX(bytes(ONE), 0, false)).isNotNull();
    assertThat(Point.withX(bytes(PRIME.add(ONE)), 0, false)).isNull();
    assertThat(Point.withX(bytes(BigInteger.valueOf(5)), 0, false)).isNull();
  }

  private static void assertHolds(Residue actual, BigInteger expected) {
    assertThat(actual.isCongruentTo(residue(expected.mod(PRIME)))).isTrue();
    assertThat(actual.isCongruentTo(residue(expected.add(TWO).mod(PRIME)))).isFalse();
    assertThat(actual.isOdd()).isEqualTo(expected.mod(PRIME).testBit(0));
  }

  private static Point ours(ECPoint point) {
    byte[] compressed = point.getEncoded(true);
    return Point.withX(compressed, 1, compressed[0] == 3);
  }

  private static Residue residue(BigInteger number) {
    return new Residue(bytes(number), 0);
  }

  private static byte[] bytes(BigInteger number) {
    return BigIntegers.asUnsignedByteArray(32, number);
  }
}
