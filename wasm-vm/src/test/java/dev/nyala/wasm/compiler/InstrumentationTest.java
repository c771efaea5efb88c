package dev.nyala.wasm.compiler;

import static dev.nyala.wasm.binary.Opcodes.BR_IF;
import static dev.nyala.wasm.binary.Opcodes.IF;
import static dev.nyala.wasm.binary.Opcodes.LOCAL_TEE;
import static dev.nyala.wasm.binary.Opcodes.LOOP;
import static dev.nyala.wasm.binary.Opcodes.NOP;
import static dev.nyala.wasm.binary.Opcodes.RETURN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.nyala.wasm.HostImport;
import dev.nyala.wasm.Trap;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.Modules;
import dev.nyala.wasm.binary.NumericOp;
import dev.nyala.wasm.binary.ValueType;
import dev.nyala.wasm.kit.Code;
import dev.nyala.wasm.kit.Dice;
import dev.nyala.wasm.kit.ModuleBuilder;
import dev.nyala.wasm.kit.RandomFunctions;
import dev.nyala.wasm.profile.CallTree;
import dev.nyala.wasm.profile.Coverage;
import dev.nyala.wasm.profile.Profiler;
import dev.nyala.wasm.runtime.Machine;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Public, because compiled code calls its host function. */
public class InstrumentationTest {
  private static final RunLimits LIMITS = new RunLimits(528, 1_000);
  private static final CallTree.Label TOP = new CallTree.Label(CallTree.Kind.GROUP, "", "top");
  private static final FunctionType TAKES_INT = new FunctionType(List.of(ValueType.I32), null);

  private final Machine machine = new Machine();

  public static void printui(Object context, long value) {}

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachInstructionCountsForTheFunctionThatRunsIt(boolean splitAll) {
    var builder = new ModuleBuilder();
    int print = builder.addImport("printui", new FunctionType(List.of(ValueType.I64), null));
    Code turn = new Code().open(LOOP, null).constant(ValueType.I64, 7).call(print);
    turn.get(0).i32(1).op(NumericOp.I32_SUB).op(LOCAL_TEE, 0).op(BR_IF, 0).end();
    int repeat = builder.addFunction(TAKES_INT, List.of(), turn);
    builder.addFunction(TAKES_INT, List.of(), new Code().op(NOP));
    Code apply = new Code().i32(10).call(repeat).i32(5).call(repeat).op(RETURN).op(NOP);

    Profiler profiler = profile(builder.build(List.of(), apply), splitAll);
    assertThat(describe(profiler.calls()))
        .isEqualTo("top x1 0 [apply x1 5 [function 1 x2 105 [printui x15 0 []]]]");
    assertThat(profiler.coverage().functions())
        .containsExactly(
            new Coverage.Function("function 1", null, 2, 7, 7),
            new Coverage.Function("function 2", null, 0, 0, 1),
            new Coverage.Function("apply", null, 1, 5, 5));
  }

  @Test
  void probesChangeNoResultAndCountTheSameInASplitFunction() {
    var totals = new HashSet<Long>();
    for (int seed = 0; seed < 60; seed++) {
      var builder = new ModuleBuilder();
      byte[] module =
          builder.build(
              List.of(), new Code().call(new RandomFunctions(new Dice(seed), builder).add(6)));
      runToAnyEnd(compile(module, Instrumentation.NONE, false));
      byte[] expected = machine.memory().read(0, RandomFunctions.SCRATCH_BYTES);
      CallTree whole = profile(module, false).calls();
      assertThat(machine.memory().read(0, RandomFunctions.SCRATCH_BYTES)).isEqualTo(expected);
      assertThat(describe(profile(module, true).calls())).isEqualTo(describe(whole));
      totals.add(whole.total());
    }
    assertThat(totals).hasSizeGreaterThan(40);
  }

  @Test
  void codeWithoutProbesNeverCallsOne() {
    byte[] module = new ModuleBuilder().build(List.of(), new Code().op(NOP));
    var told = new ArrayList<Instrumentation>();
    for (Instrumentation instrumentation : Instrumentation.values()) {
      machine.follow((_, _) -> told.add(instrumentation));
      run(compile(module, instrumentation, false));
    }
    assertThat(told).containsExactly(Instrumentation.PROBES);
  }

  @Test
  void recursionBeyondWhatATreeHoldsStillCountsEveryInstruction() {
    var builder = new ModuleBuilder();
    int first = builder.nextFunction();
    Code both = new Code().get(0).open(IF, null);
    for (int callee = first; callee <= first + 1; callee++) {
      both.get(0).i32(1).op(NumericOp.I32_SUB).call(callee);
    }
    both.end();
    builder.addFunction(TAKES_INT, List.of(), both);
    builder.addFunction(TAKES_INT, List.of(), both);
    Code down = new Code().get(0).open(IF, null).get(0).i32(1).op(NumericOp.I32_SUB);
    int deep = builder.addFunction(TAKES_INT, List.of(), down.call(builder.nextFunction()).end());
    byte[] module = builder.build(List.of(), new Code().i32(900).call(deep).i32(16).call(first));

    long inner = (1 << 16) - 1;
    long leaves = 1 << 16;
    assertThat(inner + leaves).isGreaterThan(Profiler.MAX_PATHS);
    assertThat(profile(module, false).calls().total())
        .isEqualTo(4 + (900 * 6 + 2) + (inner * 10 + leaves * 2));
  }

  @ParameterizedTest
  @CsvSource({"POSITIONS, false", "POSITIONS, true", "PROBES, false", "PROBES, true"})
  void aTrapsStackHasSourceLinesAndInlinedFunctions(
      Instrumentation instrumentation, boolean splitAll) throws IOException {
    Path file = Path.of(System.getProperty("nyala.root"), "contracts/dwarf/version5.wasm");
    CompiledModule module = compile(Files.readAllBytes(file), instrumentation, splitAll);
    assertThat(module.stackTrace(assertThrows(Trap.class, () -> run(module))))
        .containsExactly(
            "inlined mean (/src/dwarf/ledger.hpp:23:16)",
            "function 2 books::fee(unsigned long long) (/src/dwarf/fees.cpp:13:15)",
            "function 1 apply (/src/dwarf/main.cpp:6:29)");
  }

  private Profiler profile(byte[] bytes, boolean splitAll) {
    CompiledModule module = compile(bytes, Instrumentation.PROBES, splitAll);
    var profiler = new Profiler(module.map(), TOP);
    machine.follow(profiler);
    runToAnyEnd(module);
    return profiler;
  }

  private static String describe(CallTree tree) {
    return "%s x%d %d %s"
        .formatted(
            tree.label().name(),
            tree.calls(),
            tree.instructions(),
            tree.children().stream().map(InstrumentationTest::describe).toList());
  }

  private void runToAnyEnd(CompiledModule module) {
    try {
      run(module);
    } catch (Trap _) {
      // The memory and the counts up to there are what is compared.
    }
  }

  private void run(CompiledModule module) {
    module.apply(machine, new Invocation(4, 2, 3, this, () -> {}, LIMITS));
  }

  private static CompiledModule compile(
      byte[] module, Instrumentation instrumentation, boolean splitAll) {
    Method print =
        Stream.of(InstrumentationTest.class.getMethods())
            .filter(method -> method.getName().equals("printui"))
            .findFirst()
            .orElseThrow();
    return new CompiledModule(
        Modules.load(module),
        (_, _) -> new HostImport(print, Map.of(), List.of(), 0),
        (_, work) -> work.run(),
        instrumentation,
        splitAll);
  }
}
