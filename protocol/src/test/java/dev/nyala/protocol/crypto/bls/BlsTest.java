package dev.nyala.protocol.crypto.bls;

import static dev.nyala.protocol.Refusals.assertRefused;
import static dev.nyala.protocol.crypto.bls.BlsPrimitives.Curve.G1;
import static dev.nyala.protocol.crypto.bls.BlsPrimitives.Curve.G2;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import dev.nyala.platform.ffi.NativeScratch;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.bls.BlsPrimitives.Curve;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BlsTest {
  /** On the curve, but of order 3. */
  private static final byte[] OUTSIDE_SUBGROUP = elements("0", "2");

  private final BlsVerifier verifier = new BlsVerifier();
  private final Random random = new Random(1);

  /** RFC 9380, J.9.2, for the empty message. */
  @Test
  void anElementMapsToThePublishedPoint() {
    byte[] u =
        elements(
            "156c8a6a2c184569d69a76be144b5cdc5141d2d2ca4fe341"
                + "f011e25e3969c55ad9e9b9ce2eb833c81a908e5fa4ac5f03");
    assertThat(BlsPrimitives.map(G1, u))
        .isEqualTo(
            elements(
                "184bb665c37ff561a89ec2122dd343f20e0f4cbcaec84e3c"
                    + "3052ea81d1834e192c426074b02ed3dca4e7676ce4ce48ba",
                "04407b8d35af4dacc809927071fc0405218f1401a6d15af7"
                    + "75810e4e460064bcc9468beeba82fdc751be70476c888bf3"));
  }

  /** RFC 9380, J.10.1, for the empty message. */
  @Test
  void aMessageHashesToThePublishedPoint() {
    try (var scratch = new NativeScratch()) {
      long point =
          Blst.hash(scratch, new byte[0], "QUUX-V01-CS02-with-BLS12381G2_XMD:SHA-256_SSWU_RO_");
      assertThat(Group.G2.encode(scratch, point))
          .startsWith(
              elements(
                  "0141ebfbdca40eb85b87142e130ab689c673cf60f1a3e98d"
                      + "69335266f30d9b8d4ac44c1038e9dcdd5393faf5c41fb78a",
                  "05cb8437535e20ecffaef7752baddf98034139c38452458b"
                      + "aeefab379ba13dff5bf5dd71b72418717047f5b0f37da03d"));
    }
  }

  @Test
  void anAggregateVerifiesOnlyForItsSignersAndItsMessage() {
    Bytes message = Bytes.ofUtf8("block");
    BlsSignature both = BlsSignature.aggregate(List.of(key(1).sign(message), key(2).sign(message)));
    BlsPublicKey signers = verifier.aggregate(List.of(key(1).publicKey(), key(2).publicKey()));
    assertThat(verifier.verify(signers, message, both)).isTrue();
    assertThat(verifier.verify(signers, Bytes.ofUtf8("other"), both)).isFalse();
    assertThat(verifier.verify(key(1).publicKey(), message, both)).isFalse();
  }

  @Test
  void aProofOfPossessionIsNoOrdinarySignature() {
    BlsPublicKey key = key(1).publicKey();
    assertThat(provesPossession(key, key(1).proofOfPossession())).isTrue();
    assertThat(provesPossession(key, key(2).proofOfPossession())).isFalse();
    assertThat(provesPossession(key, key(1).sign(Bytes.wrap(key.point())))).isFalse();
  }

  /** The pairing that the system contract checks. */
  private static boolean provesPossession(BlsPublicKey key, BlsSignature proof) {
    try (var scratch = new NativeScratch()) {
      long hash = Group.G2.toAffine(scratch, Blst.hash(scratch, key.point(), Blst.POSSESSION));
      var product = new PairingProduct(scratch);
      product.include(Group.G1.decode(scratch, key.point()), hash);
      product.include(Blst.NEGATED_G1_GENERATOR, Group.G2.decode(scratch, proof.point()));
      return product.isOne();
    }
  }

  /** blst sums 1 point, fewer than 32, and more, each in another way. */
  @ParameterizedTest
  @ValueSource(ints = {2, 31, 40})
  void aBatchFindsFalseClaimsThatCancelOut(int size) {
    var claims = new ArrayList<BlsClaim>();
    for (int i = 0; i < size; i++) {
      Bytes message = Bytes.ofUtf8("block " + i);
      claims.add(BlsClaim.of(key(i % 9).publicKey(), message, key(i % 9).sign(message)));
    }
    assertThat(verifier.verifyAll(claims)).isTrue();
    // The sum of the signatures stays the same, so only the weights can show this.
    BlsClaim first = claims.get(size - 2);
    BlsClaim second = claims.get(size - 1);
    claims.set(size - 2, new BlsClaim(first.terms(), second.signature()));
    claims.set(size - 1, new BlsClaim(second.terms(), first.signature()));
    assertThat(verifier.verifyAll(claims)).isFalse();
  }

  @Test
  void aKeyNeedsTheCurveToBeReadAndTheSubgroupToVerify() {
    assertRefused(ErrorCode.ASSERT, () -> BlsPublicKey.of(Bytes.wrap(elements("1", "1"))));
    BlsPublicKey shifted =
        BlsPublicKey.aggregate(
            List.of(key(1).publicKey(), BlsPublicKey.of(Bytes.wrap(OUTSIDE_SUBGROUP))));
    assertThat(verifier.verify(shifted, Bytes.EMPTY, key(1).sign(Bytes.EMPTY))).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"G1,3", "G1,40", "G2,9"})
  void aWeightedSumIsTheSumOfItsProducts(Curve curve, int count) {
    var points = new ByteWriter();
    var scalars = new ByteWriter();
    var expected = new byte[curve.pointSize()];
    for (int i = 0; i < count; i++) {
      byte[] point = curve == G1 && i == 1 ? OUTSIDE_SUBGROUP : point(curve);
      var scalar = new BigInteger(256, random);
      points.writeRaw(point);
      scalars.writeRaw(BaseField.toLittleEndian(scalar, 32));
      expected = BlsPrimitives.add(curve, expected, times(curve, point, scalar));
    }
    assertThat(BlsPrimitives.weightedSum(curve, points.toBytes(), scalars.toBytes(), () -> {}))
        .isEqualTo(expected);
  }

  @Test
  void multiplesAreExactOutsideTheSubgroup() {
    for (int i = 0; i < 12; i++) {
      var scalar = new BigInteger(256, random);
      var expected = new byte[G1.pointSize()];
      for (int left = scalar.mod(BigInteger.valueOf(3)).intValue(); left > 0; left--) {
        expected = BlsPrimitives.add(G1, expected, OUTSIDE_SUBGROUP);
      }
      assertThat(times(G1, OUTSIDE_SUBGROUP, scalar)).isEqualTo(expected);
    }
  }

  @Test
  void thePairingIsBilinearAndNotTrivial() {
    byte[] p = point(G1);
    byte[] q = point(G2);
    var ten = BigInteger.TEN;
    assertThat(pairing(repeat(p, 10), repeat(q, 10)))
        .isEqualTo(pairing(times(G1, p, ten), q))
        .isEqualTo(pairing(p, times(G2, q, ten)))
        .isNotEqualTo(pairing(p, q));
    assertThat(pairing(new byte[G1.pointSize()], q))
        .isEqualTo(Arrays.copyOf(elements("1"), BlsPrimitives.PAIRING_SIZE));
  }

  @Test
  void fieldElementsMustLieBelowThePrime() {
    byte[] prime = elements(BaseField.PRIME.toString(16));
    byte[] minusOne = elements(BaseField.PRIME.subtract(BigInteger.ONE).toString(16));
    assertThat(BlsPrimitives.multiply(minusOne, minusOne)).isEqualTo(elements("1"));
    assertThat(BlsPrimitives.power(elements("7"), Arrays.copyOf(minusOne, 64)))
        .isEqualTo(elements("1"));
    assertThat(BlsPrimitives.reduce(Arrays.copyOf(prime, 64))).isEqualTo(elements("0"));
    assertThat(BlsPrimitives.multiply(prime, minusOne)).isNull();
    assertThat(BlsPrimitives.map(G1, prime)).isNull();
  }

  @Test
  void aListIsReadNoFurtherThanItsFirstBadPoint() {
    int count = 2_000;
    byte[] g2s = new byte[count * G2.pointSize()];
    g2s[0] = 1;
    Runnable neverReached = () -> fail("a good pair was read");

    assertThat(
            BlsPrimitives.pairing(
                Bytes.wrap(new byte[count * G1.pointSize()]), Bytes.wrap(g2s), neverReached))
        .isNull();
  }

  private static byte[] pairing(byte[] g1s, byte[] g2s) {
    return BlsPrimitives.pairing(Bytes.wrap(g1s), Bytes.wrap(g2s), () -> {});
  }

  private byte[] point(Curve curve) {
    String element = new BigInteger(380, random).toString(16);
    return BlsPrimitives.map(curve, curve == G1 ? elements(element) : elements(element, "1"));
  }

  private static byte[] times(Curve curve, byte[] point, BigInteger scalar) {
    return BlsPrimitives.weightedSum(
        curve, Bytes.wrap(point), Bytes.wrap(BaseField.toLittleEndian(scalar, 32)), () -> {});
  }

  private static BlsPrivateKey key(int number) {
    return BlsPrivateKey.fromSeed(Digest.of(new byte[] {(byte) number}).toArray());
  }

  private static byte[] repeat(byte[] point, int count) {
    var out = new ByteWriter();
    IntStream.range(0, count).forEach(_ -> out.writeRaw(point));
    return out.toArray();
  }

  private static byte[] elements(String... hex) {
    var out = new ByteWriter();
    for (String digits : hex) {
      out.writeRaw(BaseField.toLittleEndian(new BigInteger(digits, 16), BaseField.SIZE));
    }
    return out.toArray();
  }
}
