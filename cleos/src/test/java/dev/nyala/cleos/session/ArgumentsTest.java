package dev.nyala.cleos.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArgumentsTest {
  private final Arguments arguments = new Arguments();

  @ParameterizedTest
  @CsvSource({"036, 36", "0x400, 1024", "4294967295, 4294967295", "'', 7"})
  void aNumberIsDecimalOrHexadecimal(String typed, long meant) {
    arguments.add("bytes", typed);
    assertThat(arguments.uint32("bytes", 7)).isEqualTo(meant);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-1", "4294967296", "1.5", "0x", "ten"})
  void aNumberThatDoesNotFitIsNotCut(String typed) {
    arguments.add("bytes", typed);
    assertThatThrownBy(() -> arguments.uint32("bytes", 0))
        .hasMessageContainingAll("bytes takes", typed);
  }

  @Test
  void anEmptyValueDoesNotPassForNone() {
    assertThat(arguments.nonEmpty("--contract")).isEmpty();
    arguments.add("--contract", "");
    assertThatThrownBy(() -> arguments.nonEmpty("--contract"))
        .hasMessageContaining("--contract is empty");
  }
}
