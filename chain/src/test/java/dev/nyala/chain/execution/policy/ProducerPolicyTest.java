package dev.nyala.chain.execution.policy;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.ChainException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProducerPolicyTest {
  @ParameterizedTest
  @CsvSource({"1073741825, 96", "-2147483647, 96", "134217728, 0"})
  void onlyAProducerRefusesACountOfPointsThatWrapsAround(int count, int bufferSize) {
    assertThatThrownBy(() -> ProducerPolicy.DEFAULT.checkPointCount(count, 96, bufferSize))
        .isInstanceOf(ChainException.class)
        .hasMessageContaining("points");
    assertThatCode(() -> ProducerPolicy.NONE.checkPointCount(count, 96, bufferSize))
        .doesNotThrowAnyException();
  }

  @ParameterizedTest
  @CsvSource({"1, 96", "0, 0", "2, 96", "-1, 96"})
  void anyOtherCountIsLeftToTheFunction(int count, int bufferSize) {
    assertThatCode(() -> ProducerPolicy.DEFAULT.checkPointCount(count, 96, bufferSize))
        .doesNotThrowAnyException();
  }
}
