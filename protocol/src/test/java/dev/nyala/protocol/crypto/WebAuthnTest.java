package dev.nyala.protocol.crypto;

import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebAuthnTest {
  private static final PrivateKey KEY = PrivateKey.of(KeyType.R1, Digest.of(Bytes.EMPTY));
  private static final Digest DIGEST = Digest.of(Bytes.ofUtf8("transaction"));
  private static final String PARTY = "example.test";
  private static final int AUTH_DATA_SIZE = 37;

  @ParameterizedTest
  @CsvSource({"0,0", "1,1", "4,2", "5,2", "250,0"})
  void theKeyCarriesThePresenceAndThePartyThatWereAttested(int flags, int presence) {
    Signature signature = sign("\"origin\":\"https://example.test:8443\"", flags, AUTH_DATA_SIZE);
    PublicKey key = Signature.parse(signature.toString()).recover(DIGEST);
    assertThat(key)
        .isEqualTo(new PublicKey.WebAuthn(KEY.publicKey().point(), presence, Bytes.ofUtf8(PARTY)))
        .isEqualTo(PublicKey.parse(key.toString()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"x\":{\"type\":1,\"y\":[[],{},null,true]}",
        "\"x\":\"\\ud83d\\ude00\\u0000\\/\"",
        "\"x\":\"\\udc00\"",
        "\"x\":[1.7e308,-0,1e-99999999999,0.01e310]",
        "\"origin\\u0000x\":\"https://ex\\u0061mple.test\"",
        "\"x\":0}\0 junk"
      })
  void unusualClientDataThatNodeosReadsIsAccepted(String members) {
    assertThat(sign(members, 1, AUTH_DATA_SIZE).recover(DIGEST).point())
        .isEqualTo(KEY.publicKey().point());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"x\":\"\\ud800\"",
        "\"x\":\"\\ud800\\u0041\"",
        "\"x\":\"\t\"",
        "\"x\":1.8e308",
        "\"x\":0e309",
        "\"x\":01",
        "\"x\":[1,]",
        "\"x\":0} junk",
        "\"type\":1",
        "\"type\":\"webauthn.create\"",
        "\"challenge\":\"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA\"",
        "\"origin\":\"http://example.test\"",
        "\"origin\":\"https://other.test\""
      })
  void clientDataThatNodeosRefusesIsRefused(String members) {
    assertRefused(ErrorCode.ASSERT, () -> sign(members, 1, AUTH_DATA_SIZE).recover(DIGEST));
  }

  @Test
  void authenticatorDataHas37BytesToOneMebibyte() {
    assertRefused(ErrorCode.ASSERT, () -> sign("\"x\":0", 1, 36).recover(DIGEST));
    byte[] longest = sign("\"x\":0", 1, 1 << 20).pack();
    assertThat(Signature.read(new ByteReader(longest)).recover(DIGEST).point())
        .isEqualTo(KEY.publicKey().point());
    byte[] tooLong = sign("\"x\":0", 1, (1 << 20) + 1).pack();
    assertRefused(ErrorCode.ASSERT, () -> Signature.read(new ByteReader(tooLong)));
  }

  /** The members follow sound ones, and so override them. */
  private static Signature sign(String members, int flags, int authDataSize) {
    Bytes json =
        Bytes.ofUtf8(
            "{\"type\":\"webauthn.get\",\"challenge\":\"%s\",\"origin\":\"https://%s\",%s}"
                .formatted(Base64Url.encode(DIGEST.toArray()), PARTY, members));
    byte[] authData = Arrays.copyOf(Digest.of(Bytes.ofUtf8(PARTY)).toArray(), authDataSize);
    authData[Digest.SIZE] = (byte) flags;
    Digest signed = new ByteWriter().writeRaw(authData).writeDigest(Digest.of(json)).digest();
    return new Signature.WebAuthn(KEY.sign(signed).compact(), Bytes.wrap(authData), json);
  }
}
