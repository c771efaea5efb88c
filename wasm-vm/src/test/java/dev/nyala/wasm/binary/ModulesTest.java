package dev.nyala.wasm.binary;

import static dev.nyala.wasm.binary.Opcodes.BLOCK;
import static dev.nyala.wasm.binary.Opcodes.BR;
import static dev.nyala.wasm.binary.Opcodes.DROP;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.wasm.kit.Code;
import dev.nyala.wasm.kit.ModuleBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ModulesTest {
  private static final long ANY = Long.MAX_VALUE;

  @Test
  void aModuleThatIsCutAnywhereBeforeItsEndIsRefused() {
    byte[] whole = new ModuleBuilder().build(List.of(), new Code().i32(1).op(DROP));
    assertThatCode(() -> Modules.validate(whole, ModuleLimits.NONE)).doesNotThrowAnyException();
    for (int size = 0; size < whole.length; size++) {
      byte[] cut = Arrays.copyOf(whole, size);
      assertThatThrownBy(() -> Modules.validateLegacy(cut, true))
          .as("%d bytes", size)
          .isInstanceOf(InvalidModuleException.class);
    }
  }

  @Test
  void illTypedCodeIsRefused() {
    for (Code body :
        List.of(
            new Code().op(DROP),
            new Code().i32(1),
            new Code().get(0).i32(1).op(NumericOp.I32_ADD).op(DROP),
            new Code().op(BR, 1),
            new Code().get(3).op(DROP),
            new Code().call(1))) {
      assertThatThrownBy(
              () -> Modules.validate(new ModuleBuilder().build(List.of(), body), ModuleLimits.NONE))
          .isInstanceOf(InvalidModuleException.class);
    }
  }

  @Test
  void theLimitOnNestingIsInclusiveAndCountsTheFunction() {
    var limits = new ModuleLimits(ANY, ANY, ANY, ANY, ANY, 10, ANY, ANY, ANY, ANY);
    assertThatCode(() -> Modules.validate(nested(9), limits)).doesNotThrowAnyException();
    assertThatThrownBy(() -> Modules.validate(nested(10), limits))
        .isInstanceOf(InvalidModuleException.class);
  }

  @Test
  void theLegacyLimitOnNestingBindsProducersButNotBlocks() {
    assertThatCode(() -> Modules.validateLegacy(nested(2_000), false)).doesNotThrowAnyException();
    assertThatThrownBy(() -> Modules.validateLegacy(nested(2_000), true))
        .isInstanceOf(InvalidModuleException.class);
  }

  private static byte[] nested(int blocks) {
    var body = new Code();
    IntStream.range(0, blocks).forEach(_ -> body.open(BLOCK, null));
    IntStream.range(0, blocks).forEach(_ -> body.end());
    return new ModuleBuilder().build(List.of(), body);
  }
}
