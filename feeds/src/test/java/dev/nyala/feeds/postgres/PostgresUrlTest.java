package dev.nyala.feeds.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresUrlTest {
  @Test
  void secretsGoToTheDriverAndNotIntoTheText() {
    PostgresUrl url =
        PostgresUrl.parse(
            "postgres://me:a%40b+c:d@db_1:5433,[::1]/chain?sslmode=require&sslpassword=x%26y");
    assertThat(url.properties())
        .isEqualTo(
            Map.of(
                "user", "me", "password", "a@b+c:d", "sslmode", "require", "sslpassword", "x&y"));
    assertThat(url).hasToString("postgresql://db_1:5433,[::1]/chain");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mysql://me:hunter2@localhost/chain", "postgresql://me:hunter2@localhost",
            "postgresql://me:hunter2@x@localhost/chain",
        "postgresql://me:%hunter2@localhost/chain",
            "postgresql://localhost/chain?password=a&hunter2",
            "postgresql://me:hunter2@localhost/chain?sslmod=verify-full"
      })
  void aMistakeIsRefusedWithoutShowingThePassword(String text) {
    assertThatThrownBy(() -> PostgresUrl.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageNotContaining("hu");
  }
}
