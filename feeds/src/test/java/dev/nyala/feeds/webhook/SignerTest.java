package dev.nyala.feeds.webhook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SignerTest {
  /** The example of the Standard Webhooks libraries. */
  private static final String SECRET = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw";

  private static final String SIGNATURE = "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=";

  @Test
  void eachSecretGivesTheSignatureThatTheStandardDoes() {
    var signer = new Signer(SECRET + "\r\n" + SECRET.replace("whsec_", "") + "\n");
    assertThat(
            signer.sign(
                "msg_p5jXN8AQM9LWM0D4loKWxJek",
                1_614_265_330,
                Bytes.ofUtf8("{\"test\": 2432232314}")))
        .isEqualTo(SIGNATURE + " " + SIGNATURE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "whsec_aHVudGVy", "a-password-that-is-long-but-is-not-in-base-64"})
  void aWeakOrMalformedSecretIsRefused(String secret) {
    assertThatThrownBy(() -> new Signer(secret))
        .hasMessageStartingWith("each line must be 24 random bytes");
  }
}
