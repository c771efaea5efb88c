package dev.nyala.protocol.json;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Random;
import org.junit.jupiter.api.Test;

class JsonWriterTest {
  @Test
  void aFloatIsItsExactValueRoundedToSeventeenDecimals() {
    var random = new Random(1);
    for (int exponent = -70; exponent <= 70; exponent++) {
      double power = Math.scalb(1.0, exponent);
      for (int i = 0; i < 200; i++) {
        // Few significant bits give exact ties.
        double[] values = {
          Math.nextDown(power), power * random.nextDouble(1, 2), power * random.nextInt(1 << 12)
        };
        for (double value : values) {
          assertThat(JsonWriter.format(value))
              .isEqualTo(
                  new BigDecimal(value).setScale(17, RoundingMode.HALF_EVEN).toPlainString());
        }
      }
    }
    assertThat(JsonWriter.format(-0.0)).isEqualTo("-0.00000000000000000");
  }

  @Test
  void theControlsAboveAsciiAreEscapedToo() {
    assertThat(new JsonWriter().text("\u0080\u009b2J\u009f\u00a0\u0100").toString())
        .isEqualTo("\"\\u0080\\u009b2J\\u009f\u00a0\u0100\"");
  }
}
