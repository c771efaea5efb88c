package dev.nyala.protocol.json;

import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.nyala.protocol.ErrorCode;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonTest {
  @ParameterizedTest
  @CsvSource({"12, 12", "12., 12", "-12.5, -12.5", "+.5, 0.5", "125e-1, 12.5"})
  void aFloatMayBeQuoted(String text, double value) {
    assertThat(Json.of(text).real()).isEqualTo(value);
  }

  @Test
  void aMillionDigitsThatAreNoFloatAreRefusedAtOnce() {
    Json almost = Json.of("1".repeat(1_000_000) + "x");
    assertTimeoutPreemptively(
        Duration.ofSeconds(10), () -> assertRefused(ErrorCode.PARSE_ERROR, almost::real));
  }
}
