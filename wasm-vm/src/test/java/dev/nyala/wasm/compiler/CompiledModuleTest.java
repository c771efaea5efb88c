package dev.nyala.wasm.compiler;

import static dev.nyala.wasm.binary.Opcodes.BR;
import static dev.nyala.wasm.binary.Opcodes.BR_IF;
import static dev.nyala.wasm.binary.Opcodes.DROP;
import static dev.nyala.wasm.binary.Opcodes.IF;
import static dev.nyala.wasm.binary.Opcodes.LOCAL_TEE;
import static dev.nyala.wasm.binary.Opcodes.LOOP;
import static dev.nyala.wasm.binary.Opcodes.MEMORY_GROW;
import static dev.nyala.wasm.binary.Opcodes.UNREACHABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.Trap;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.MemoryOp;
import dev.nyala.wasm.binary.ModuleLimits;
import dev.nyala.wasm.binary.Modules;
import dev.nyala.wasm.binary.NumericOp;
import dev.nyala.wasm.binary.ValueType;
import dev.nyala.wasm.kit.Code;
import dev.nyala.wasm.kit.Dice;
import dev.nyala.wasm.kit.ModuleBuilder;
import dev.nyala.wasm.kit.RandomFunctions;
import dev.nyala.wasm.runtime.Machine;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CompiledModuleTest {
  private static final RunLimits LIMITS = new RunLimits(528, 251);
  private static final FunctionType COUNTDOWN = new FunctionType(List.of(ValueType.I32), null);

  private final Machine machine = new Machine();

  @Test
  void aFunctionThatIsSplitComputesWhatAWholeOneDoes() {
    var outcomes = new HashSet<String>();
    for (int seed = 0; seed < 150; seed++) {
      var builder = new ModuleBuilder();
      byte[] module =
          builder.build(
              List.of(), new Code().call(new RandomFunctions(new Dice(seed), builder).add(6)));
      String whole = outcome(module, false);
      assertThat(outcome(module, true)).as("seed " + seed).isEqualTo(whole);
      outcomes.add(whole);
    }
    assertThat(outcomes).hasSizeGreaterThan(100);
  }

  @Test
  void aFunctionBeyondTheJvmsLimitOnMethodsRuns() {
    var apply = new Code();
    for (int i = 0; i < 40_000; i++) {
      apply.get(3).i32(i).op(NumericOp.I32_ADD).set(3);
    }
    run(
        new ModuleBuilder()
            .build(List.of(ValueType.I32), apply.i32(0).get(3).access(MemoryOp.I32_STORE, 0)));
    assertThat(machine.memory().getInt(0)).isEqualTo(39_999 * 20_000);
  }

  @Test
  void aFunctionThatC1MayGiveUpOnRunsInPieces() {
    var apply = new Code();
    for (int i = 0; i < 3_000; i++) {
      apply.i32(i).i32(i).access(MemoryOp.I32_STORE, 0);
    }
    byte[] module = applying(apply.op(UNREACHABLE));
    assertThatThrownBy(() -> run(module))
        .isInstanceOf(Trap.class)
        .hasStackTraceContaining(Names.PREFIX + Names.PIECE);
  }

  @Test
  void callsNestUpToTheLimitAndNoFurther() {
    run(recursing(249));
    assertThatThrownBy(() -> run(recursing(250)))
        .isInstanceOfSatisfying(
            Trap.class, trap -> assertThat(trap.kind()).isEqualTo(Trap.Kind.CALL_DEPTH));
  }

  @Test
  void theDeadlineStopsAnEndlessLoop() {
    var polls = new AtomicInteger();
    byte[] endless = applying(new Code().open(LOOP, null).op(BR, 0).end());
    Runnable deadline =
        () -> {
          if (polls.incrementAndGet() == 3) {
            throw new CancellationException();
          }
        };
    assertThatThrownBy(
            () ->
                compile(endless, false)
                    .apply(machine, new Invocation(0, 0, 0, this, deadline, LIMITS)))
        .isInstanceOf(CancellationException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void workIsCountedByTheInstructionsThatRun(boolean splitAll) {
    long idle = workOf(0, splitAll);
    // A turn has 5 plain instructions and 2 branches, which makes 9 steps; 3 are a nanosecond.
    assertThat(workOf(400_000, splitAll) - idle).isBetween(1_199_000L, 1_201_000L);
    assertThat(idle).as("clearing one page").isBetween(2_048L, 2_100L);
  }

  /** Of a loop that skips a long stretch of code in each turn. */
  private long workOf(int turns, boolean splitAll) {
    Code loop = new Code().i32(turns + 1).set(3).open(LOOP, null).i32(0).open(IF, null);
    for (int i = 0; i < 100; i++) {
      loop.i32(i).op(DROP);
    }
    loop.end().get(3).i32(1).op(NumericOp.I32_SUB).op(LOCAL_TEE, 3).op(BR_IF, 0).end();
    run(compile(new ModuleBuilder().build(List.of(ValueType.I32), loop), splitAll));
    return machine.takeWork();
  }

  @Test
  void aRunSeesNothingOfTheLastOne() {
    run(
        applying(
            new Code()
                .i32(1)
                .op(MEMORY_GROW, 0)
                .op(DROP)
                .i32(70_000)
                .i32(-1)
                .access(MemoryOp.I32_STORE, 0)
                .i32(8)
                .i32(-1)
                .access(MemoryOp.I32_STORE, 0)));
    run(applying(new Code().i32(1).op(MEMORY_GROW, 0).op(DROP)));
    assertThat(machine.memory().read(0, 2 * LinearMemory.PAGE_BYTES)).containsOnly(0);
  }

  @ParameterizedTest
  @CsvSource({"65533, 0", "0, 65533", "-1, 1", "1, 4294967295", "-2147483648, 2147483648"})
  void anAddressAndItsOffsetDoNotWrapAround(int address, long offset) {
    assertThat(
            outcome(
                applying(new Code().i32(address).access(MemoryOp.I32_LOAD, offset).op(DROP)),
                false))
        .isEqualTo("MEMORY_ACCESS");
  }

  @ParameterizedTest
  @CsvSource({
    "I32_DIV_S, -2147483648, -1, INTEGER_OVERFLOW",
    "I32_DIV_U, 1, 0, DIVISION_BY_ZERO",
    "I32_REM_S, 1, 0, DIVISION_BY_ZERO"
  })
  void aDivisionWithNoResultTraps(NumericOp op, int dividend, int divisor, String trap) {
    assertThat(outcome(applying(new Code().i32(dividend).i32(divisor).op(op).op(DROP)), false))
        .isEqualTo(trap);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 10",
    "1000, 11",
    "2000000000, 11",
    "2000000001, 12",
    "2000000002, 10",
    "2147483647, 10",
    "2147483648, 11",
    "4294967294, 12"
  })
  void aHugeTableThatIsNearlyEmptyTakesNoRoomAndLaterSegmentsWin(long index, int result) {
    run(callingInASparseTable(index));
    assertThat(machine.memory().getInt(0)).isEqualTo(result);
  }

  @ParameterizedTest
  @ValueSource(longs = {999, 1_001, 1_999_999_999, 2_000_000_003, 0xffff_ffffL})
  void aGapInTheTableTraps(long index) {
    assertThat(outcome(callingInASparseTable(index), false)).isEqualTo("UNDEFINED_ELEMENT");
  }

  @Test
  void aSegmentPastTheEndOfTheTableTrapsEveryRun() {
    var builder = new ModuleBuilder();
    builder.addElements(0xffff_ffffL, 0);
    assertThat(outcome(builder.build(List.of(), new Code()), false))
        .isEqualTo("ELEMENTS_OUT_OF_RANGE");
  }

  /** Function n returns 10 + n, and {@code apply} stores what the one at the index returns. */
  private static byte[] callingInASparseTable(long index) {
    var builder = new ModuleBuilder();
    var type = new FunctionType(List.of(), ValueType.I32);
    for (int function = 0; function < 3; function++) {
      builder.addFunction(type, List.of(), new Code().i32(10 + function));
    }
    builder.addElements(0xffff_fffeL, 2);
    builder.addElements(2_000_000_001, 0, 0);
    builder.addElements(2_000_000_000, 1, 2);
    builder.addElements(Integer.MAX_VALUE, 0, 1);
    builder.addElements(1_999_999_999);
    builder.addElements(1_000, 1);
    Code call = new Code().i32(0).i32((int) index).callIndirect(builder.typeIndex(type));
    return builder.build(List.of(), call.access(MemoryOp.I32_STORE, 0));
  }

  private static byte[] applying(Code apply) {
    return new ModuleBuilder().build(List.of(), apply);
  }

  /** Opens two frames more than {@code times}: that of apply, and the one that finds zero. */
  private static byte[] recursing(int times) {
    var builder = new ModuleBuilder();
    int countdown =
        builder.addFunction(
            COUNTDOWN,
            List.of(),
            new Code()
                .get(0)
                .open(IF, null)
                .get(0)
                .i32(1)
                .op(NumericOp.I32_SUB)
                .call(builder.nextFunction())
                .end());
    return builder.build(List.of(), new Code().i32(times).call(countdown));
  }

  private String outcome(byte[] module, boolean splitAll) {
    try {
      run(compile(module, splitAll));
      return HexFormat.of().formatHex(machine.memory().read(0, RandomFunctions.SCRATCH_BYTES));
    } catch (Trap trap) {
      return trap.kind().name();
    }
  }

  private void run(byte[] module) {
    run(compile(module, false));
  }

  private void run(CompiledModule module) {
    module.apply(machine, new Invocation(1, 2, 3, this, () -> {}, LIMITS));
  }

  private static CompiledModule compile(byte[] module, boolean splitAll) {
    return new CompiledModule(
        Modules.validate(module, ModuleLimits.NONE),
        (_, _) -> null,
        (_, work) -> work.run(),
        Instrumentation.NONE,
        splitAll);
  }
}
