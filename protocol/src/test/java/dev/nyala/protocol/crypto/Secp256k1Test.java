package dev.nyala.protocol.crypto;

import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class Secp256k1Test {
  private static final BigInteger ORDER = Secp256k1.ORDER;
  private static final BigInteger GENERATOR_X =
      new BigInteger("79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798", 16);
  private static final Digest ONE = new Digest(0, 0, 0, 1);

  private final Secp256k1 fastest = Secp256k1.fastest();
  private final Secp256k1 fallback = new JavaSecp256k1();

  @Test
  void theKeyOfOneIsTheGeneratorOfSec2() {
    assertThat(PrivateKey.of(KeyType.K1, ONE).publicKey().point())
        .hasToString("02" + GENERATOR_X.toString(16));
  }

  @Test
  void theNativeLibraryAndTheFallbackGiveTheSameBytesOnManyThreads() {
    assumeTrue(Secp256k1.isNative());
    IntStream.range(0, 32)
        .parallel()
        .forEach(
            seed -> {
              byte[] secret = Digest.of(new byte[] {(byte) seed}).toArray();
              byte[] digest = Digest.of(secret).toArray();
              byte[] signature = fastest.sign(secret, digest);
              assertThat(fallback.sign(secret, digest)).isEqualTo(signature);
              assertThat(fastest.recover(signature, digest, true))
                  .isEqualTo(fallback.recover(signature, digest, true))
                  .isEqualTo(fastest.publicPoint(secret))
                  .isEqualTo(fallback.publicPoint(secret));
            });
  }

  /** With r as the generator's x, s as 1 and a digest of 1, the signer would be infinity. */
  @Test
  void theyAgreeOnSignaturesAtTheEdgesOfTheRange() {
    assumeTrue(Secp256k1.isNative());
    List<BigInteger> edges =
        List.of(
            BigInteger.ZERO,
            BigInteger.ONE,
            BigInteger.TWO,
            BigInteger.valueOf(5),
            GENERATOR_X,
            ORDER.subtract(BigInteger.ONE),
            ORDER);
    for (Digest digest : List.of(Digest.ZERO, ONE, new Digest(-1, -1, -1, -1))) {
      for (int pick = 0; pick < 4 * edges.size() * edges.size(); pick++) {
        BigInteger r = edges.get(pick / 4 % edges.size());
        BigInteger s = edges.get(pick / 4 / edges.size());
        byte[] signature = CompactSignature.of(pick % 4, r, s);
        assertThat(fallback.recover(signature, digest.toArray(), false))
            .as("%s over %s", Bytes.wrap(signature), digest)
            .isEqualTo(fastest.recover(signature, digest.toArray(), false));
      }
    }
  }

  @Test
  void aHighSIsRefusedInATransactionButRecoveredForAContract() {
    PrivateKey key = PrivateKey.of(KeyType.K1, Digest.of(Bytes.EMPTY));
    byte[] low = key.sign(ONE).compact().toArray();
    var high =
        new Signature.K1(
            Bytes.wrap(
                CompactSignature.of(
                    CompactSignature.recoveryId(low) ^ 1,
                    CompactSignature.r(low),
                    ORDER.subtract(CompactSignature.s(low)))));
    assertRefused(ErrorCode.ASSERT, () -> high.recover(ONE));
    assertThat(high.recover(ONE, false)).isEqualTo(key.publicKey());
  }

  @Test
  void onlyHeadersFrom27To34AreRecovered() {
    byte[] signature = PrivateKey.of(KeyType.K1, ONE).sign(ONE).compact().toArray();
    for (int header = 0; header < 256; header++) {
      signature[0] = (byte) header;
      assertThat(Secp256k1.recoverUncompressed(signature, ONE.toArray()) != null)
          .as("header %d", header)
          .isEqualTo(List.of(27, 28, 31, 32).contains(header));
    }
  }
}
