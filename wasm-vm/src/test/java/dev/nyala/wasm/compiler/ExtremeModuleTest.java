package dev.nyala.wasm.compiler;

import static dev.nyala.wasm.binary.Opcodes.BLOCK;
import static dev.nyala.wasm.binary.Opcodes.BR_IF;
import static dev.nyala.wasm.binary.Opcodes.BR_TABLE;
import static dev.nyala.wasm.binary.Opcodes.ELSE;
import static dev.nyala.wasm.binary.Opcodes.IF;
import static dev.nyala.wasm.binary.Opcodes.LOCAL_GET;
import static dev.nyala.wasm.binary.Opcodes.LOCAL_SET;
import static dev.nyala.wasm.binary.Opcodes.LOOP;
import static dev.nyala.wasm.binary.Opcodes.UNREACHABLE;
import static dev.nyala.wasm.binary.ValueType.I32;
import static java.util.Collections.nCopies;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.MemoryOp;
import dev.nyala.wasm.binary.ModuleLimits;
import dev.nyala.wasm.binary.Modules;
import dev.nyala.wasm.binary.NumericOp;
import dev.nyala.wasm.kit.Code;
import dev.nyala.wasm.kit.ModuleBuilder;
import dev.nyala.wasm.runtime.Machine;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Valid modules that no compiler would write. Cost is measured in allocated bytes. */
class ExtremeModuleTest {
  private static final FunctionType UNARY = new FunctionType(List.of(I32), I32);
  private static final int DEPTH = 200;

  private final Machine machine = new Machine();
  private final ModuleBuilder builder = new ModuleBuilder();

  @Test
  void localsThatTheCodeNeverNamesTakeNoRoom() {
    long count = 4_000_000_000L;
    Code body = new Code().get(0).op(LOCAL_SET, count).op(LOCAL_GET, count).op(LOCAL_GET, 1L << 31);
    int function = builder.addFunction(UNARY, count, I32, body.op(NumericOp.I32_ADD));

    assertThat(heapForResult(new Code().i32(7).call(function), 7)).isLessThan(4_096);
  }

  @Test
  void aDeepOperandStackTakesNoHeap() {
    int operands = 10_000;
    var body = new Code();
    repeat(operands, _ -> body.get(0));
    recurse(body);
    repeat(operands, _ -> body.op(NumericOp.I32_ADD));
    int function = builder.addFunction(UNARY, List.of(), body);

    assertThat(heapForResult(new Code().i32(DEPTH).call(function), operands * sumUpTo(DEPTH)))
        .isLessThan(DEPTH * 1_024);
  }

  @Test
  void thousandsOfLocalsStartAsZeroInEachCallAndTakeLittleHeap() {
    int locals = 3_000;
    var body = new Code();
    repeat(locals, i -> body.get(1 + i).get(0).op(NumericOp.I32_ADD).set(1 + i));
    recurse(body);
    repeat(locals, i -> body.get(1 + i).op(NumericOp.I32_ADD));
    int function = builder.addFunction(UNARY, nCopies(locals, I32), body);

    assertThat(heapForResult(new Code().i32(DEPTH).call(function), locals * sumUpTo(DEPTH)))
        .isLessThan(DEPTH * 5_000);
  }

  @Test
  void thousandsOfArgumentsArriveInOrder() {
    int count = 2_000;
    var body = new Code().i32(0);
    repeat(count, i -> body.i32(31).op(NumericOp.I32_MUL).get(i).op(NumericOp.I32_ADD));
    int function = builder.addFunction(new FunctionType(nCopies(count, I32), I32), List.of(), body);
    var call = new Code();
    repeat(count, call::i32);
    int expected = 0;
    for (int i = 0; i < count; i++) {
      expected = expected * 31 + i;
    }

    assertThat(heapForResult(call.call(function), expected)).isLessThan(16_384);
  }

  @Test
  void theDeadlineStopsCallsThatOnlyGoDeeper() {
    int function = builder.nextFunction();
    builder.addFunction(new FunctionType(List.of(), null), List.of(), new Code().call(function));
    CompiledModule module = compile(builder.build(List.of(), new Code().call(function)));
    Runnable overdue =
        () -> {
          throw new CancellationException();
        };

    assertThatThrownBy(
            () ->
                module.apply(
                    machine,
                    new Invocation(0, 0, 0, this, overdue, new RunLimits(1, 0xffff_ffffL))))
        .isInstanceOf(CancellationException.class);
  }

  static Stream<Named<IntFunction<Code>>> shapes() {
    return Stream.of(
        Named.of("nested loops", size -> nested(size, LOOP, new Code().get(3).op(BR_IF, 0))),
        Named.of("a table of nested blocks", size -> nested(size, BLOCK, tableOf(size))),
        Named.of("branches over 400 locals", ExtremeModuleTest::branches),
        Named.of(
            "operands that are never used",
            size -> {
              var code = new Code();
              repeat(size, code::i32);
              return code.op(UNREACHABLE);
            }));
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void compilingGrowsNoFasterThanTheCode(IntFunction<Code> shape) {
    long[] costs = new long[2];
    for (int i = 0; i < costs.length; i++) {
      byte[] module = new ModuleBuilder().build(nCopies(400, I32), shape.apply(5_000 << (2 * i)));
      costs[i] = allocatedBy(() -> compile(module).compileAll());
    }
    assertThat(costs[1]).isLessThan(6 * costs[0]);
  }

  private static Code nested(int depth, int opcode, Code inside) {
    var code = new Code();
    repeat(depth, _ -> code.open(opcode, null));
    code.raw(inside.toArray());
    repeat(depth, _ -> code.end());
    return code;
  }

  private static Code tableOf(int labels) {
    Code code = new Code().get(3).op(BR_TABLE, labels - 1);
    repeat(labels, code::unsigned);
    return code;
  }

  private static Code branches(int count) {
    var code = new Code();
    repeat(count, i -> code.get(3 + i % 400).open(IF, null).i32(i).set(3 + i * 7 % 400).end());
    return code;
  }

  /** Pushes what the next function gives for one less than its argument, or 0 for 0. */
  private void recurse(Code body) {
    body.get(0).open(IF, I32).get(0).i32(1).op(NumericOp.I32_SUB).call(builder.nextFunction());
    body.op(ELSE).i32(0).end();
  }

  /** Checks the result of two runs, and returns what the second allocates. */
  private long heapForResult(Code expression, int expected) {
    Code apply = new Code().i32(0).raw(expression.toArray()).access(MemoryOp.I32_STORE, 0);
    CompiledModule module = compile(builder.build(List.of(), apply));
    var call = new Invocation(0, 0, 0, this, () -> {}, new RunLimits(1, 251));
    module.apply(machine, call);
    assertThat(machine.memory().getInt(0)).isEqualTo(expected);
    long allocated = allocatedBy(() -> module.apply(machine, call));
    assertThat(machine.memory().getInt(0)).isEqualTo(expected);
    return allocated;
  }

  private static long allocatedBy(Runnable work) {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    work.run();
    return threads.getCurrentThreadAllocatedBytes() - before;
  }

  private static CompiledModule compile(byte[] module) {
    return CompiledModule.of(
        Modules.validate(module, ModuleLimits.NONE), (_, _) -> null, (_, work) -> work.run());
  }

  private static void repeat(int times, IntConsumer step) {
    for (int i = 0; i < times; i++) {
      step.accept(i);
    }
  }

  private static int sumUpTo(int last) {
    return last * (last + 1) / 2;
  }
}
