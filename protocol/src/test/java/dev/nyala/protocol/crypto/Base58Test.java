package dev.nyala.protocol.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class Base58Test {
  private static final String ALPHABET =
      "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

  @Test
  void valuesOfEveryLengthHaveTheirDigitsAndComeBack() {
    assertThat(Base58.encode("Hello World!".getBytes(US_ASCII))).isEqualTo("2NEpo7TZRRrLZSi2U");
    var random = new Random(1);
    for (int length = 0; length < 300; length++) {
      byte[] data = new byte[length];
      random.nextBytes(data);
      if (length % 4 == 0) {
        Arrays.fill(data, 0, length / 2, (byte) (length % 8 == 0 ? 0 : -1));
      }
      String text = Base58.encode(data);
      BigInteger value = BigInteger.ZERO;
      for (int i = 0; i < text.length(); i++) {
        value =
            value
                .multiply(BigInteger.valueOf(58))
                .add(BigInteger.valueOf(ALPHABET.indexOf(text.charAt(i))));
      }
      assertThat(value).isEqualTo(new BigInteger(1, data));
      assertThat(Base58.decode(text)).isEqualTo(data);
    }
  }
}
