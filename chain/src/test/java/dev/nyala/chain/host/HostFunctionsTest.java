package dev.nyala.chain.host;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class HostFunctionsTest {
  static final class Clashing {
    @HostFunction(name = "db_idx64_end")
    public static void end() {}

    private Clashing() {}
  }

  @Test
  void aNameThatTwoMethodsDeclareIsRefused() {
    assertThatThrownBy(
            () -> HostFunctions.declaredIn(List.of(IndexFunctions.class, Clashing.class)))
        .hasMessageContainingAll("db_idx64_end", "IndexFunctions", "Clashing");
  }
}
