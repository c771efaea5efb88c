package dev.nyala.protocol.crypto;

import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import java.math.BigInteger;
import org.junit.jupiter.api.Test;

/** The key and the signature of "sample" in RFC 6979, A.2.5, whose s is high. */
class P256Test {
  private static final Digest SECRET =
      Digest.fromHex("c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721");
  private static final Bytes POINT =
      Bytes.fromHex("0360fed4ba255a9d31c961eb74c6356d68c049b8923b61fa6ce669622e60f29fb6");
  private static final Digest MESSAGE = Digest.of(Bytes.ofUtf8("sample"));
  private static final BigInteger R =
      new BigInteger("efd48b2aacb6a8fd1140dd9cd45e81d69d2c877b56aaf991c34d0ea84eaf3716", 16);
  private static final BigInteger S =
      new BigInteger("f7cb1c942d657c41d436c7a1b6e29f65f3e900dbb9aff4064dc4ab2f843acda8", 16);

  @Test
  void theSecretGivesThePublishedPoint() {
    assertThat(PrivateKey.of(KeyType.R1, SECRET).publicKey().point()).isEqualTo(POINT);
  }

  @Test
  void theFirstNonceIsThePublishedOne() {
    var nonces = new Rfc6979(P256.order(), SECRET.toArray(), new BigInteger(1, MESSAGE.toArray()));
    assertThat(nonces.next().toString(16))
        .isEqualTo("a6e3c57dd01abe90086538398355dd4c3b17aa873382b0f24d6129493d8aad60");
  }

  @Test
  void r1TakesOnlyALowSAndWebAuthnEither() {
    byte[] high = CompactSignature.of(0, R, S);
    byte[] low = CompactSignature.of(1, R, P256.order().subtract(S));
    assertThat(new Signature.R1(Bytes.wrap(low)).recover(MESSAGE).point()).isEqualTo(POINT);
    assertRefused(ErrorCode.UNSPECIFIED, () -> new Signature.R1(Bytes.wrap(high)).recover(MESSAGE));
    assertThat(P256.recoverWebAuthn(high, MESSAGE.toArray()))
        .isEqualTo(P256.recoverWebAuthn(low, MESSAGE.toArray()))
        .isEqualTo(POINT.toArray());
  }

  @Test
  void onlyR1TakesTheHeaderOfAnUncompressedKey() {
    byte[] signature = CompactSignature.of(1, R, P256.order().subtract(S));
    signature[0] = 28;
    assertThat(P256.recoverR1(signature, MESSAGE.toArray())).isEqualTo(POINT.toArray());
    assertRefused(ErrorCode.UNSPECIFIED, () -> P256.recoverWebAuthn(signature, MESSAGE.toArray()));
  }
}
