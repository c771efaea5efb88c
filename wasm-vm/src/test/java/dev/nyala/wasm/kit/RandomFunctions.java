package dev.nyala.wasm.kit;

import static dev.nyala.wasm.binary.Opcodes.BLOCK;
import static dev.nyala.wasm.binary.Opcodes.BR;
import static dev.nyala.wasm.binary.Opcodes.BR_IF;
import static dev.nyala.wasm.binary.Opcodes.BR_TABLE;
import static dev.nyala.wasm.binary.Opcodes.DROP;
import static dev.nyala.wasm.binary.Opcodes.ELSE;
import static dev.nyala.wasm.binary.Opcodes.GLOBAL_GET;
import static dev.nyala.wasm.binary.Opcodes.GLOBAL_SET;
import static dev.nyala.wasm.binary.Opcodes.IF;
import static dev.nyala.wasm.binary.Opcodes.LOCAL_TEE;
import static dev.nyala.wasm.binary.Opcodes.LOOP;
import static dev.nyala.wasm.binary.Opcodes.MEMORY_GROW;
import static dev.nyala.wasm.binary.Opcodes.MEMORY_SIZE;
import static dev.nyala.wasm.binary.Opcodes.RETURN;
import static dev.nyala.wasm.binary.Opcodes.SELECT;

import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.MemoryOp;
import dev.nyala.wasm.binary.NumericOp;
import dev.nyala.wasm.binary.ValueType;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Valid functions of every instruction. They always end, seldom trap, and leave their results in
 * memory.
 */
public final class RandomFunctions {
  /** They read and write below this address. */
  public static final int SCRATCH_BYTES = 512;

  private static final List<ValueType> TYPES = List.of(ValueType.values());
  private static final List<NumericOp> NUMERIC = List.of(NumericOp.values());
  private static final List<MemoryOp> STORES =
      Stream.of(MemoryOp.values()).filter(MemoryOp::isStore).toList();
  private static final int TURNS = 40;

  private record Callee(int index, FunctionType type) {}

  private final Dice dice;
  private final ModuleBuilder module;
  private final List<Callee> callees = new ArrayList<>();
  private final Map<ValueType, Integer> globals = new EnumMap<>(ValueType.class);

  /** The global that counts down loop turns and calls. */
  private final int fuel;

  private final List<Optional<ValueType>> labels = new ArrayList<>();
  private List<ValueType> variables = List.of();
  private Code code = new Code();

  public RandomFunctions(Dice dice, ModuleBuilder module) {
    this.dice = dice;
    this.module = module;
    TYPES.forEach(type -> globals.put(type, module.addGlobal(type, dice.bits(type))));
    fuel = module.addGlobal(ValueType.I32, TURNS);
  }

  /** Adds functions, and gives the index of one with no parameters or result that calls them. */
  public int add(int count) {
    for (int i = 0; i < count; i++) {
      var type = new FunctionType(someTypes(), dice.percent(80) ? dice.pick(TYPES) : null);
      callees.add(new Callee(define(type, () -> body(type.result(), 4)), type));
    }
    return define(
        new FunctionType(List.of(), null),
        () -> {
          for (int i = 0; i < callees.size(); i++) {
            Callee callee = callees.get(i);
            code.i32(TURNS).op(GLOBAL_SET, fuel);
            if (callee.type.result() == null) {
              call(callee, 1);
            } else {
              code.i32(SCRATCH_BYTES - Long.BYTES * (i + 1));
              call(callee, 1);
              code.access(MemoryOp.valueOf(callee.type.result() + "_STORE"), 0);
            }
          }
        });
  }

  private int define(FunctionType type, Runnable body) {
    List<ValueType> locals = Stream.concat(TYPES.stream(), someTypes().stream()).toList();
    variables = Stream.concat(type.parameters().stream(), locals.stream()).toList();
    code = new Code();
    labels.add(Optional.ofNullable(type.result()));
    code.op(GLOBAL_GET, fuel).i32(0).op(NumericOp.I32_LT_S).open(IF, null);
    if (type.result() != null) {
      expression(type.result(), 0);
    }
    code.op(RETURN).end();
    burn();
    body.run();
    labels.clear();
    return module.addFunction(type, locals, code);
  }

  private List<ValueType> someTypes() {
    return Stream.generate(() -> dice.pick(TYPES)).limit(dice.below(6)).toList();
  }

  private void burn() {
    code.op(GLOBAL_GET, fuel).i32(1).op(NumericOp.I32_SUB).op(GLOBAL_SET, fuel);
  }

  private void body(ValueType result, int depth) {
    for (int left = dice.below(depth + 2); left > 0; left--) {
      statement(depth);
    }
    if (result != null) {
      expression(result, depth);
    }
  }

  private void statement(int depth) {
    ValueType type = dice.pick(TYPES);
    switch (dice.below(depth <= 0 ? 4 : 9)) {
      case 0 -> {
        expression(type, depth);
        code.set(variable(type));
      }
      case 1 -> {
        expression(type, depth);
        code.op(GLOBAL_SET, globals.get(type));
      }
      case 2, 3 -> {
        MemoryOp store = dice.pick(STORES);
        address(depth);
        expression(store.type(), depth);
        code.access(store, dice.below(64));
      }
      case 4 -> conditional(null, depth);
      case 5 -> structure(BLOCK, null, () -> body(null, depth - 1));
      case 6 -> loop(depth);
      case 7 -> branchIf(depth);
      default -> structure(BLOCK, null, () -> jump(depth));
    }
  }

  private void expression(ValueType type, int depth) {
    switch (dice.below(depth <= 0 ? 5 : 18)) {
      case 0 -> code.constant(type, dice.bits(type));
      case 1 -> code.get(variable(type));
      case 2 -> code.op(GLOBAL_GET, globals.get(type));
      case 3, 4 -> load(type, depth);
      case 5 -> {
        expression(type, depth - 1);
        code.op(LOCAL_TEE, variable(type));
      }
      case 6 -> {
        expression(type, depth - 1);
        expression(type, depth - 1);
        condition(depth - 1);
        code.op(SELECT);
      }
      case 7 -> conditional(type, depth);
      case 8 -> structure(BLOCK, type, () -> body(type, depth - 1));
      case 9 -> {
        List<Callee> fitting =
            callees.stream().filter(callee -> callee.type.result() == type).toList();
        if (fitting.isEmpty()) {
          numeric(type, depth);
        } else {
          call(dice.pick(fitting), depth - 1);
        }
      }
      default -> numeric(type, depth);
    }
  }

  private void numeric(ValueType type, int depth) {
    NumericOp op = dice.pick(NUMERIC.stream().filter(each -> each.result() == type).toList());
    for (int i = 0; i < op.arity(); i++) {
      expression(op.operand(), depth - 1);
    }
    if (dice.below(300) > 0) {
      defuse(op);
    }
    code.op(op);
  }

  /** Changes the last operand so that it does not trap. */
  private void defuse(NumericOp op) {
    ValueType type = op.operand();
    if (op.name().matches("I.._(DIV|REM)_.")) {
      code.constant(type, 1).op(NumericOp.valueOf(type + "_OR"));
    } else if (op.name().matches("I.._TRUNC_.*")) {
      // Clearing the sign and the exponent's second to fifth bits leaves a number below 2^16.
      ValueType bits = type.is64Bit() ? ValueType.I64 : ValueType.I32;
      code.op(NumericOp.valueOf(bits + "_REINTERPRET_" + type))
          .constant(bits, type.is64Bit() ? 0x40ef_ffff_ffff_ffffL : 0x477f_ffff)
          .op(NumericOp.valueOf(bits + "_AND"))
          .op(NumericOp.valueOf(type + "_REINTERPRET_" + bits));
    }
  }

  private void load(ValueType type, int depth) {
    address(depth - 1);
    code.access(
        dice.pick(
            Stream.of(MemoryOp.values()).filter(op -> !op.isStore() && op.type() == type).toList()),
        dice.below(64));
  }

  private void address(int depth) {
    if (depth < 0) {
      code.i32(dice.below(256));
    } else if (dice.below(2_000) == 0) {
      // Around the end of memory, which may have just grown.
      code.i32(dice.below(2))
          .op(MEMORY_GROW, 0)
          .op(DROP)
          .op(MEMORY_SIZE, 0)
          .i32(16)
          .op(NumericOp.I32_SHL)
          .i32(dice.below(200))
          .op(NumericOp.I32_SUB);
    } else {
      expression(ValueType.I32, depth - 1);
      code.i32(0xff).op(NumericOp.I32_AND);
    }
  }

  private void condition(int depth) {
    expression(ValueType.I32, depth);
    if (dice.percent(40)) {
      code.i32(1).op(NumericOp.I32_AND);
    }
  }

  private void conditional(ValueType result, int depth) {
    condition(depth - 1);
    structure(
        IF,
        result,
        () -> {
          body(result, depth - 1);
          if (result != null || dice.percent(50)) {
            code.op(ELSE);
            body(result, depth - 1);
          }
        });
  }

  private void loop(int depth) {
    structure(
        BLOCK,
        null,
        () ->
            structure(
                LOOP,
                null,
                () -> {
                  burn();
                  code.op(GLOBAL_GET, fuel).i32(0).op(NumericOp.I32_LT_S).op(BR_IF, 1);
                  body(null, depth - 1);
                  condition(depth - 1);
                  code.op(BR_IF, 0);
                }));
  }

  private void branchIf(int depth) {
    int target = dice.below(labels.size());
    Optional<ValueType> carried = labelAt(target);
    carried.ifPresent(type -> expression(type, depth - 1));
    condition(depth - 1);
    code.op(BR_IF, target);
    carried.ifPresent(type -> code.set(variable(type)));
  }

  /**
   * Leaves for good, over a value that is left on the stack and before code that is never reached.
   */
  private void jump(int depth) {
    int target = dice.percent(60) ? 0 : dice.below(labels.size());
    expression(dice.pick(TYPES), depth - 1);
    labelAt(target).ifPresent(type -> expression(type, depth - 1));
    if (dice.percent(30)) {
      code.op(BR, target);
    } else {
      List<Integer> alike =
          IntStream.range(0, labels.size())
              .filter(other -> labelAt(other).equals(labelAt(target)))
              .boxed()
              .toList();
      int cases = dice.below(5);
      expression(ValueType.I32, depth - 1);
      code.i32(7).op(NumericOp.I32_AND).op(BR_TABLE, cases);
      IntStream.rangeClosed(0, cases).forEach(_ -> code.unsigned(dice.pick(alike)));
    }
    body(null, 0);
  }

  private void call(Callee callee, int depth) {
    callee.type.parameters().forEach(type -> expression(type, depth));
    if (dice.percent(60)) {
      code.call(callee.index);
    } else {
      code.i32(module.slotOf(callee.index)).callIndirect(module.typeIndex(callee.type));
    }
  }

  private void structure(int opcode, ValueType result, Runnable content) {
    code.open(opcode, result);
    labels.add(Optional.ofNullable(result));
    content.run();
    labels.removeLast();
    code.end();
  }

  private Optional<ValueType> labelAt(int distance) {
    return labels.reversed().get(distance);
  }

  private int variable(ValueType type) {
    return dice.pick(
        IntStream.range(0, variables.size())
            .filter(i -> variables.get(i) == type)
            .boxed()
            .toList());
  }
}
