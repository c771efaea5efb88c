package dev.nyala.feeds.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpTargetTest {
  @Test
  void credentialsMoveToAHeaderAndNoSecretIsShown() {
    HttpTarget target = HttpTarget.parse("https://me:a%40b+c@example.org:8443/hook/token?to=a@b");
    assertThat(target.url()).hasToString("https://example.org:8443/hook/token?to=a@b");
    assertThat(target.authorization())
        .contains("Basic " + Base64.getEncoder().encodeToString("me:a@b+c".getBytes(UTF_8)));
    assertThat(target).hasToString("https://example.org:8443");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "example.org/hunter2",
        "ftp://example.org/hunter2",
        "http://me:hunter2 @example.org",
        "http://me:hunter2@x@example.org",
        "http://example.org:65536/hunter2"
      })
  void aMistakeIsRefusedWithoutShowingTheUrl(String text) {
    assertThatThrownBy(() -> HttpTarget.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void authoritiesThatWouldHaveNoEffectAreRefused() {
    assertThatThrownBy(() -> HttpTarget.parse("https://example.org").trusting(""))
        .hasMessageContaining("PEM");
    assertThatThrownBy(() -> HttpTarget.parse("https://example.org").trusting("text"))
        .hasMessageContaining("PEM");
    assertThatThrownBy(() -> HttpTarget.parse("http://example.org").trusting(""))
        .hasMessageContaining("https");
  }
}
