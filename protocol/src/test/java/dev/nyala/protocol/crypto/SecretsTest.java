package dev.nyala.protocol.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Digest;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SecretsTest {
  private static final PrivateKey KEY = PrivateKey.of(KeyType.K1, Digest.of(new byte[] {1}));

  @Test
  void everyFormOfAKeyIsHiddenEvenIfMistyped() {
    assertThat(
            Stream.of(
                KEY.reveal(),
                KEY.revealTyped(),
                "PW" + KEY.reveal(),
                KEY.reveal().substring(0, 48),
                KEY.reveal() + "0",
                "Kw" + KEY.reveal().substring(1),
                "PVT_BLS_" + "a-b_".repeat(12)))
        .allSatisfy(
            secret ->
                assertThat(Secrets.hiddenIn("[\"" + secret + "\",KEY:" + secret + "]"))
                    .isEqualTo("[\"<hidden>\",KEY:<hidden>]"));
  }

  @Test
  void aKeyThatIsJoinedToOtherTextIsHidden() {
    assertThat(Secrets.hiddenIn("MSIG_KEY_" + KEY.reveal() + " EOS" + KEY.reveal() + "x"))
        .isEqualTo("MSIG_KEY_<hidden> EOS<hidden>x");
  }

  @Test
  void whatIsPublicStays() {
    String text =
        "%s %s %s PVT_K1_...".formatted(KEY.publicKey(), KEY.sign(Digest.ZERO), Digest.ZERO);
    assertThat(Secrets.hiddenIn(text)).isEqualTo(text);
  }
}
