package dev.nyala.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.genesis.Genesis;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextFormsTest {
  @ParameterizedTest
  @CsvSource({"eosio,6138663577826885632", "a,3458764513820540928", "zzzzzzzzzzzzj,-1", "'',0"})
  void aNameIsItsLettersInFiveBitsEach(String text, long bits) {
    assertThat(Name.of(text).bits()).isEqualTo(bits);
    assertThat(new Name(bits)).hasToString(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Alice", "a6", "toolongtobeaname", "zzzzzzzzzzzzk", "trailing."})
  void textThatNoNameSpellsIsRefused(String text) {
    assertThatThrownBy(() -> Name.of(text))
        .isInstanceOfSatisfying(
            ChainException.class,
            error -> assertThat(error.errorCode()).isEqualTo(ErrorCode.NAME_TYPE));
  }

  @ParameterizedTest
  @CsvSource({"1.0000 EOS,10000,4", "-0.0001 EOS,-1,4", "7 A,7,0"})
  void anAssetKeepsItsDecimals(String text, long amount, int decimals) {
    Asset asset = Asset.of(text);
    assertThat(asset.amount()).isEqualTo(amount);
    assertThat(asset.symbol().decimals()).isEqualTo(decimals);
    assertThat(asset).hasToString(text);
  }

  @Test
  void aBlockTimestampCountsHalfSecondsFromTheYear2000() {
    assertThat(BlockTimestamp.of("2000-01-01T00:00:01.500").slot()).isEqualTo(3);
    assertThat(new BlockTimestamp(3)).hasToString("2000-01-01T00:00:01.500");
  }

  @Test
  void theDefaultGenesisHasItsKnownChainId() {
    assertThat(Genesis.defaults().chainId())
        .hasToString("8a34ec7df1b8cd06ff4a8abbaa7cc50300823350cadc59ab296cb00d104d2b8f");
  }

  @Test
  void theDevelopmentKeyHasItsKnownPublicKeyAndNeverPrintsItself() {
    String secret = "5KQwrPbwdL6PhXujxW37FSSQZ1JiwsST4cqQzDeyXtP79zkvFD3";
    PrivateKey key = PrivateKey.parse(secret);
    assertThat(key.publicKey())
        .hasToString("EOS6MRyAjQq8ud7hVNYcfnVPJqcVpscN5So8BhtHuGYqET5GDW5CV");
    assertThat(key.reveal()).isEqualTo(secret);
    assertThat(key.toString()).doesNotContain(secret.substring(0, 10));
  }

  @ParameterizedTest
  @EnumSource(names = {"K1", "R1"})
  void aSignatureSurvivesItsTextFormAndGivesBackItsKey(KeyType type) {
    for (byte seed = 0; seed < 20; seed++) {
      Digest digest = Digest.of(new byte[] {seed});
      PrivateKey key = PrivateKey.of(type, Digest.of(digest.toArray()));
      assertThat(Signature.parse(key.sign(digest).toString()).recover(digest))
          .isEqualTo(key.publicKey());
    }
  }

  @Test
  void aKeyWithAWrongChecksumIsRefused() {
    assertThatThrownBy(
            () -> PublicKey.parse("EOS6MRyAjQq8ud7hVNYcfnVPJqcVpscN5So8BhtHuGYqET5GDW5CW"))
        .isInstanceOf(ChainException.class);
  }

  @Test
  void validTextLacksWhatIsNotUtf8AndKeepsARealReplacementCharacter() {
    assertThat(Bytes.fromHex("61ffefbfbd62e282").toValidUtf8()).isEqualTo("a\ufffdb");
  }

  @Test
  void onlyTheSecondsMayHaveAFraction() {
    for (String clock : List.of("12.30", "12,30", "12:30.5")) {
      assertThatThrownBy(() -> TimePoint.of("2030-01-31T" + clock)).hasMessageContaining(clock);
    }
  }
}
