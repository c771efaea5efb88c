package dev.nyala.wasm.binary;

import static dev.nyala.wasm.binary.ValueType.I32;

import dev.nyala.wasm.binary.WasmModule.Body;
import dev.nyala.wasm.binary.WasmModule.Global;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Type-checks the code of one function, in one pass and without recursion. */
final class BodyValidator {
  private final WasmModule module;
  private final Body body;
  private final Dialect dialect;
  private final long nestingLimit;
  private final Input in;
  private final Instructions code;
  private final TypeStack stack;

  BodyValidator(WasmModule module, Body body, Dialect dialect, ModuleLimits limits) {
    this.module = module;
    this.body = body;
    this.dialect = dialect;
    this.nestingLimit = limits.nestedStructures();
    this.in = new Input(module.bytes, body.start(), body.end());
    this.code = new Instructions(in, dialect);
    this.stack = new TypeStack(in, body.locals().declaredBytes(), limits.frameBytes());
  }

  void validate() {
    stack.open(Opcodes.BLOCK, body.type().result());
    while (code.hasMore()) {
      in.atMost(stack.depth(), nestingLimit, "nested blocks");
      if (stack.depth() == 0 && !dialect.acceptsCodeAfterEnd()) {
        throw in.invalid("code follows the function's end");
      }
      check(code.next());
    }
    if (stack.depth() > 0) {
      throw in.invalid("a function lacks its 'end'");
    }
  }

  private void check(int opcode) {
    switch (opcode) {
      case Opcodes.NOP -> {}
      case Opcodes.UNREACHABLE -> stack.markUnreachable();
      case Opcodes.BLOCK, Opcodes.LOOP -> stack.open(opcode, code.blockType());
      case Opcodes.IF -> {
        stack.pop(I32);
        stack.open(opcode, code.blockType());
      }
      case Opcodes.ELSE -> checkElse();
      case Opcodes.END -> checkEnd();
      case Opcodes.BR -> jump(stack.block(code.immediate()).labelType());
      case Opcodes.BR_IF -> {
        stack.pop(I32);
        keep(stack.block(code.immediate()).labelType());
      }
      case Opcodes.BR_TABLE -> checkBranchTable();
      case Opcodes.RETURN -> jump(returnType());
      case Opcodes.CALL -> call(entry(module.functions, "function"));
      case Opcodes.CALL_INDIRECT -> {
        require(module.table != null, "call_indirect needs a table");
        stack.pop(I32);
        call(entry(module.types, "type"));
      }
      case Opcodes.DROP -> stack.pop();
      case Opcodes.SELECT -> checkSelect();
      default -> checkDataFlow(opcode);
    }
  }

  private void checkDataFlow(int opcode) {
    switch (opcode) {
      case Opcodes.LOCAL_GET -> stack.push(localType());
      case Opcodes.LOCAL_SET -> stack.pop(localType());
      case Opcodes.LOCAL_TEE -> keep(localType());
      case Opcodes.GLOBAL_GET -> stack.push(entry(module.globals, "global").type());
      case Opcodes.GLOBAL_SET -> {
        Global global = entry(module.globals, "global");
        require(global.mutable(), "a constant global is set");
        stack.pop(global.type());
      }
      case Opcodes.MEMORY_SIZE -> {
        requireMemory();
        stack.push(I32);
      }
      case Opcodes.MEMORY_GROW -> {
        requireMemory();
        keep(I32);
      }
      case Opcodes.I32_CONST -> stack.push(I32);
      case Opcodes.I64_CONST -> stack.push(ValueType.I64);
      case Opcodes.F32_CONST -> stack.push(ValueType.F32);
      case Opcodes.F64_CONST -> stack.push(ValueType.F64);
      default -> {
        if (MemoryOp.covers(opcode)) {
          checkAccess(MemoryOp.of(opcode));
        } else {
          checkNumeric(NumericOp.of(opcode));
        }
      }
    }
  }

  private void checkElse() {
    TypeStack.Block then = stack.close();
    require(then.opcode == Opcodes.IF, "an 'else' has no 'if'");
    stack.open(Opcodes.ELSE, then.result);
  }

  private void checkEnd() {
    TypeStack.Block block = stack.close();
    require(
        block.opcode != Opcodes.IF || block.result == null, "an 'if' with a result lacks 'else'");
    stack.pushIfAny(block.result);
  }

  private void checkBranchTable() {
    stack.pop(I32);
    int[] labels = code.labels();
    ValueType carried = stack.block(labels[0]).labelType();
    for (int label : labels) {
      require(stack.block(label).labelType() == carried, "the labels of a br_table differ in type");
    }
    jump(carried);
  }

  // The two differ only inside a block that follows the function's end.
  private @Nullable ValueType returnType() {
    return dialect == Dialect.LEGACY_FIRST_PASS
        ? body.type().result()
        : stack.block(Math.max(0, stack.depth() - 1)).labelType();
  }

  private void checkSelect() {
    stack.pop(I32);
    ValueType second = stack.pop();
    ValueType first = stack.pop();
    if (first != null && second != null && first != second) {
      throw in.mismatch(first, second);
    }
    stack.push(second != null || dialect == Dialect.LEGACY_FIRST_PASS ? second : first);
  }

  private void checkAccess(MemoryOp op) {
    requireMemory();
    if (op.isStore()) {
      stack.pop(op.type());
      stack.pop(I32);
    } else {
      stack.pop(I32);
      stack.push(op.type());
    }
  }

  private void checkNumeric(NumericOp op) {
    for (int i = 0; i < op.arity(); i++) {
      stack.pop(op.operand());
    }
    stack.push(op.result());
  }

  private void call(FunctionType type) {
    stack.popAll(type.parameters());
    stack.pushIfAny(type.result());
  }

  private void jump(@Nullable ValueType carried) {
    keep(carried);
    stack.markUnreachable();
  }

  private void keep(@Nullable ValueType type) {
    stack.popIfAny(type);
    stack.pushIfAny(type);
  }

  private ValueType localType() {
    if (code.immediate() >= body.locals().count()) {
      throw in.invalid("there is no local " + code.immediate());
    }
    return body.locals().type(code.immediate());
  }

  private <T> T entry(List<T> entries, String what) {
    if (code.immediate() >= entries.size()) {
      throw in.invalid("there is no " + what + " " + code.immediate());
    }
    return entries.get(code.index());
  }

  private void requireMemory() {
    require(module.memory != null, "a memory instruction needs a memory");
  }

  private void require(boolean condition, String problem) {
    if (!condition) {
      throw in.invalid(problem);
    }
  }
}
