package dev.nyala.protocol.crypto;

import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class KeyTextTest {
  private static final Digest SEED = Digest.of(Bytes.EMPTY);

  /** The first two are from the Internet-Draft of base 58. */
  @ParameterizedTest
  @CsvSource({
    "48656c6c6f20576f726c6421,2NEpo7TZRRrLZSi2U",
    "0000287fb4cd,11233QC4",
    "'',''",
    "0000,11"
  })
  void base58KeepsLeadingZeros(String hex, String text) {
    assertThat(Base58.encode(Bytes.fromHex(hex).toArray())).isEqualTo(text);
    assertThat(Bytes.wrap(Base58.decode(text))).hasToString(hex);
  }

  @Test
  void bothAlphabetsRoundTripAtEveryLength() {
    var random = new Random(1);
    for (int size = 0; size < 200; size++) {
      var data = new byte[size];
      random.nextBytes(data);
      assertThat(Base58.decode(Base58.encode(data))).isEqualTo(data);
      assertThat(Base64Url.decode(Base64Url.encode(data))).isEqualTo(data);
    }
  }

  @ParameterizedTest
  @CsvSource({"Zg==,f", "Zg=,f", "Zg==Zm8=,ffo", "Zm9v=!!!,foo", "Zg=!,f"})
  void base64PaddingIsAsLaxAsInNodeos(String text, String decoded) {
    assertThat(Bytes.wrap(Base64Url.decode(text)).toUtf8()).isEqualTo(decoded);
  }

  @Test
  void aK1KeyHasAnOldAndATypedForm() {
    PrivateKey key = PrivateKey.parse("5KQwrPbwdL6PhXujxW37FSSQZ1JiwsST4cqQzDeyXtP79zkvFD3");
    assertThat(key.revealTyped())
        .isEqualTo("PVT_K1_2bfGi9rYsXQSXXTvJbDAPhHLQUojjaNLomdm3cEJ1XTzMqUt3V");
    assertThat(key.publicKey().toTypedString())
        .isEqualTo("PUB_K1_6MRyAjQq8ud7hVNYcfnVPJqcVpscN5So8BhtHuGYqET5BoDq63");
  }

  @ParameterizedTest
  @EnumSource(names = {"K1", "R1"})
  void everyEcdsaFormIsReadBackAndGuardedByItsChecksum(KeyType type) {
    PrivateKey key = PrivateKey.of(type, SEED);
    assertForm(key, key.reveal(), PrivateKey::parse);
    assertForm(key, key.revealTyped(), PrivateKey::parse);
    assertForm(key.publicKey(), key.publicKey().toString(), PublicKey::parse);
    assertForm(key.publicKey(), key.publicKey().toTypedString(), PublicKey::parse);
    assertForm(key.sign(SEED), key.sign(SEED).toString(), Signature::parse);
  }

  @Test
  void everyBlsFormIsReadBackAndGuardedByItsChecksum() {
    BlsPrivateKey key = BlsPrivateKey.fromSeed(SEED.toArray());
    assertForm(key, key.reveal(), BlsPrivateKey::parse);
    assertForm(key.publicKey(), key.publicKey().toString(), BlsPublicKey::parse);
    assertThat(key.proofOfPossession().toString()).matches("SIG_BLS_[\\w-]{262}");
    assertThat(key).hasToString("PVT_BLS_<hidden>");
  }

  @Test
  void theChecksumCoversTheKeysType() {
    String k1 = PrivateKey.of(KeyType.K1, SEED).publicKey().toTypedString();
    assertRefused(ErrorCode.ASSERT, () -> PublicKey.parse(k1.replace("_K1_", "_R1_")));
  }

  @Test
  void aSecretOutsideItsCurvesRangeIsRefused() {
    assertRefused(ErrorCode.ASSERT, () -> PrivateKey.of(KeyType.K1, Digest.ZERO));
    assertRefused(ErrorCode.ASSERT, () -> PrivateKey.of(KeyType.R1, new Digest(-1, 0, 0, 0)));
  }

  @Test
  void keysSortByTypeAndThenAsUnsignedBytes() {
    Bytes low = Bytes.fromHex("02" + "7f".repeat(32));
    Bytes high = Bytes.fromHex("02" + "80".repeat(32));
    assertThat(
            List.<PublicKey>of(
                new PublicKey.K1(low),
                new PublicKey.K1(high),
                new PublicKey.R1(low),
                new PublicKey.WebAuthn(low, 1, Bytes.ofUtf8("b")),
                new PublicKey.WebAuthn(low, 2, Bytes.ofUtf8("a")),
                new PublicKey.WebAuthn(high, 0, Bytes.ofUtf8("a"))))
        .isSorted();
  }

  /** The error must not quote the text either, which may be a secret. */
  private static <T> void assertForm(T value, String text, Function<String, T> parse) {
    assertThat(parse.apply(text)).isEqualTo(value);
    var mistyped = new StringBuilder(text);
    mistyped.setCharAt(30, text.charAt(30) == 'a' ? 'b' : 'a');
    assertThatThrownBy(() -> parse.apply(mistyped.toString()))
        .isInstanceOf(ChainException.class)
        .hasMessageNotContaining(text.substring(12, 24));
  }
}
