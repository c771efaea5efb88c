package dev.nyala.cleos.commands;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QuantitiesTest {
  @ParameterizedTest
  @CsvSource({
    "-1, unlimited, unlimited",
    "0, 0 bytes, 0 us",
    "1000, 1000 bytes, 1000 us",
    "1024, 1 KiB, 1.024 ms",
    "60000000, 57.22 MiB, 60 sec",
    "45000000000000, 40.93 TiB, 1.25e+04 hr"
  })
  void anAmountHasFourDigitsInItsLargestUnit(long amount, String bytes, String micros) {
    assertThat(Quantities.bytes(amount).strip()).isEqualTo(bytes);
    assertThat(Quantities.micros(amount).strip()).isEqualTo(micros);
  }
}
