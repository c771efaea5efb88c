package dev.nyala.protocol.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Digest;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Optional;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.HMacDSAKCalculator;
import org.bouncycastle.crypto.signers.PlainDSAEncoding;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlainEcdsaTest {
  private static final Digest SECRET = Digest.of(new byte[1]);

  private static byte[] signAsADevice(X9ECParameters curve, Digest digest) {
    var signer = new ECDSASigner(new HMacDSAKCalculator(new SHA256Digest()));
    signer.init(
        true,
        new ECPrivateKeyParameters(
            new BigInteger(1, SECRET.toArray()), new ECDomainParameters(curve)));
    BigInteger[] parts = signer.generateSignature(digest.toArray());
    return PlainDSAEncoding.INSTANCE.encode(curve.getN(), parts[0], parts[1]);
  }

  @ParameterizedTest
  @CsvSource({"K1, secp256k1, 10, 30", "R1, secp256r1, 40, 40"})
  void onlySignaturesThatTheChainTakesComeOut(KeyType type, String curve, int least, int most) {
    PublicKey key = PrivateKey.of(type, SECRET).publicKey();
    int taken = 0;
    for (int i = 0; i < 40; i++) {
      Digest digest = Digest.of(new byte[i]);
      Optional<Signature> signature =
          PlainEcdsa.signature(
              key, digest, signAsADevice(CustomNamedCurves.getByName(curve), digest));
      if (signature.isPresent()) {
        assertThat(signature.get().recover(digest)).isEqualTo(key);
        taken++;
      }
    }
    assertThat(taken).isBetween(least, most);
  }

  @Test
  void anotherKeysSignatureIsRefused() {
    PublicKey other = PrivateKey.of(KeyType.K1, Digest.of(new byte[2])).publicKey();
    byte[] signature = signAsADevice(CustomNamedCurves.getByName("secp256k1"), SECRET);
    assertThatThrownBy(() -> PlainEcdsa.signature(other, SECRET, signature))
        .hasMessageContaining("another key");
  }

  @Test
  void aPointIsReadWrappedOrBare() throws IOException {
    byte[] name = SECObjectIdentifiers.secp256r1.getEncoded();
    byte[] point =
        CustomNamedCurves.getByName("secp256r1")
            .getG()
            .multiply(new BigInteger(1, SECRET.toArray()))
            .getEncoded(false);
    assertThat(PlainEcdsa.publicKey(name, point))
        .isEqualTo(PlainEcdsa.publicKey(name, new DEROctetString(point).getEncoded()))
        .isEqualTo(PrivateKey.of(KeyType.R1, SECRET).publicKey());
  }
}
