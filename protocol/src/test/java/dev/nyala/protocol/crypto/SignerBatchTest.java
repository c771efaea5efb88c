package dev.nyala.protocol.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.crypto.SignerBatch.Signer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SignerBatchTest {
  private static final List<PrivateKey> KEYS =
      IntStream.range(0, 7).mapToObj(i -> PrivateKey.of(KeyType.K1, digest(-1 - i))).toList();
  private static final List<Signer> SIGNERS =
      KEYS.stream().map(key -> new Signer(key.publicKey())).toList();

  @Test
  void trueClaimsHold() {
    assertThat(trueClaims(0).holds()).isTrue();
    assertThat(trueClaims(200).holds()).isTrue();
  }

  @Test
  void oneClaimOfAnotherKeyOrDigestSpoilsABatch() {
    SignerBatch otherKey = trueClaims(50);
    otherKey.add(KEYS.get(0).sign(digest(0)), digest(0), SIGNERS.get(1));
    assertThat(otherKey.holds()).isFalse();
    SignerBatch otherDigest = trueClaims(50);
    otherDigest.add(KEYS.get(0).sign(digest(0)), digest(1), SIGNERS.get(0));
    assertThat(otherDigest.holds()).isFalse();
  }

  @Test
  void twoFalseClaimsDoNotCancel() {
    Digest signed = new Digest(1, 2, 3, 10);
    Signature signature = KEYS.get(0).sign(signed);
    var batch = new SignerBatch();
    batch.add(signature, new Digest(1, 2, 3, 9), SIGNERS.get(0));
    batch.add(signature, new Digest(1, 2, 3, 11), SIGNERS.get(0));
    assertThat(batch.holds()).isFalse();
  }

  @Test
  void aChangedSignatureIsConfirmedOnlyForTheKeyThatItRecoversTo() {
    Signature sound = KEYS.get(0).sign(digest(0));
    int confirmed = 0;
    for (int bit = 0; bit < Byte.SIZE * Signature.COMPACT_SIZE; bit += bit < 16 ? 1 : 8) {
      byte[] compact = sound.compact().toArray();
      compact[bit / Byte.SIZE] ^= (byte) (0x80 >> (bit % Byte.SIZE));
      var changed = new Signature.K1(Bytes.wrap(compact));
      PublicKey recovered;
      try {
        recovered = changed.recover(digest(0));
      } catch (ChainException _) {
        assertThat(new SignerBatch().add(changed, digest(0), SIGNERS.get(0))).isFalse();
        continue;
      }
      assertThat(confirms(changed, SIGNERS.get(0)))
          .isEqualTo(recovered.equals(SIGNERS.get(0).key()));
      confirmed += confirms(changed, new Signer(recovered)) ? 1 : 0;
    }
    assertThat(confirmed).isGreaterThan(32);
  }

  @Test
  void otherTypesAreLeftToRecovery() {
    Signature k1 = KEYS.get(0).sign(digest(0));
    assertThat(confirms(k1, SIGNERS.get(0))).isTrue();
    assertThat(confirms(new Signature.R1(k1.compact()), SIGNERS.get(0))).isFalse();
    assertThat(confirms(k1, new Signer(new PublicKey.R1(SIGNERS.get(0).key().point())))).isFalse();
    assertThat(confirms(k1, new Signer(PublicKey.K1.EMPTY))).isFalse();
  }

  private static boolean confirms(Signature signature, Signer signer) {
    var batch = new SignerBatch();
    return batch.add(signature, digest(0), signer) && batch.holds();
  }

  private static SignerBatch trueClaims(int count) {
    var batch = new SignerBatch();
    for (int i = 0; i < count; i++) {
      int who = i % KEYS.size();
      assertThat(batch.add(KEYS.get(who).sign(digest(i)), digest(i), SIGNERS.get(who))).isTrue();
    }
    return batch;
  }

  private static Digest digest(int number) {
    return Digest.of(Bytes.ofUtf8("number " + number));
  }
}
