package dev.nyala.wasm.compiler;

import dev.nyala.wasm.binary.BasicBlocks;
import dev.nyala.wasm.binary.Instructions;
import dev.nyala.wasm.binary.NumericOp;
import dev.nyala.wasm.binary.Opcodes;
import dev.nyala.wasm.binary.WasmModule.Body;
import java.lang.classfile.TypeKind;

/** Walks a valid function once, and emits its instructions into a {@link Frame}. */
final class Translator {
  /** A division, or arithmetic on floats with its care for NaNs. */
  private static final int SLOW_STEPS = 12;

  private static final int BRANCH_STEPS = 2;
  private static final int CALL_STEPS = 8;

  private final Layout layout;
  private final Instructions code;
  private final Frame frame;
  private final Operands operands;
  private final ControlFlow control;
  private final StateInstructions state;

  Translator(Layout layout, Body body, UsedLocals locals, Frame frame) {
    int carrier = locals.count();
    this.layout = layout;
    this.code = layout.module().instructions(body);
    this.frame = frame;
    this.operands = new Operands(frame, carrier + 1);
    this.control = new ControlFlow(frame, operands, carrier, Signature.kind(body.type().result()));
    this.state = new StateInstructions(layout, locals, frame, operands);
  }

  boolean hasMore() {
    return code.hasMore();
  }

  /** Where in the module the next instruction lies. */
  int position() {
    return code.position();
  }

  boolean isReachable() {
    return control.isReachable();
  }

  int labelCount() {
    return control.labelCount();
  }

  int jumpToNewLabel() {
    return control.jumpToNewLabel();
  }

  void translateNext() {
    if (layout.instrumentation() != Instrumentation.NONE && control.isReachable()) {
      instrument();
    }
    int opcode = control.isReachable() ? code.next() : code.skipDeadCode();
    count(opcode);
    switch (opcode) {
      case Opcodes.NOP -> {}
      case Opcodes.UNREACHABLE -> control.trap();
      case Opcodes.BLOCK -> control.beginBlock(blockKind());
      case Opcodes.LOOP -> control.beginLoop(blockKind());
      case Opcodes.ELSE -> control.beginElse();
      case Opcodes.END -> control.end();
      case Opcodes.BR -> control.branch(code.index());
      case Opcodes.BR_TABLE -> control.branchTable(code.labels());
      case Opcodes.RETURN -> control.exit();
      case Opcodes.IF, Opcodes.BR_IF, Opcodes.SELECT -> decide(opcode, Condition.NON_ZERO);
      case Opcodes.CALL -> call(code.index());
      case Opcodes.CALL_INDIRECT ->
          callIndirect(layout.signature(layout.module().type(code.index())));
      default -> {
        if (NumericOp.covers(opcode)) {
          compute(NumericOp.of(opcode));
        } else {
          state.translate(opcode, code);
        }
      }
    }
  }

  private void instrument() {
    frame.out().mark(code.position());
    int block = layout.probeAt(code.position());
    if (block != BasicBlocks.NONE) {
      frame.out().probe(block);
    }
  }

  private void count(int opcode) {
    Emitter out = frame.out();
    switch (opcode) {
      case Opcodes.NOP, Opcodes.BLOCK -> {}
      case Opcodes.LOOP, Opcodes.ELSE, Opcodes.END, Opcodes.UNREACHABLE -> out.endStraightCode();
      case Opcodes.IF, Opcodes.BR, Opcodes.BR_IF, Opcodes.BR_TABLE, Opcodes.RETURN -> {
        out.count(BRANCH_STEPS);
        out.endStraightCode();
      }
      case Opcodes.CALL, Opcodes.CALL_INDIRECT -> out.count(CALL_STEPS);
      default -> out.count(Arithmetic.isSlow(opcode) ? SLOW_STEPS : 1);
    }
  }

  private TypeKind blockKind() {
    return Signature.kind(code.blockType());
  }

  private void compute(NumericOp op) {
    Condition condition = Condition.of(op);
    if (condition != null) {
      compare(condition);
    } else {
      operands.take(op.arity());
      Arithmetic.emit(frame.out(), op);
      operands.push(Signature.kind(op.result()));
    }
  }

  private void compare(Condition comparison) {
    Condition condition = comparison;
    while (code.peek() == NumericOp.I32_EQZ.opcode()) {
      code.next();
      condition = condition.negate();
    }
    switch (code.peek()) {
      case Opcodes.IF, Opcodes.BR_IF, Opcodes.SELECT -> {
        count(code.peek());
        decide(code.next(), condition);
      }
      default -> {
        operands.take(condition.arity());
        condition.evaluate(frame.out());
        operands.push(TypeKind.INT);
      }
    }
  }

  private void decide(int opcode, Condition condition) {
    switch (opcode) {
      case Opcodes.IF -> control.beginIf(condition, blockKind());
      case Opcodes.BR_IF -> control.branchIf(condition, code.index());
      default -> {
        TypeKind kind = operands.peek(condition.arity());
        operands.take(condition.arity() + 2);
        condition.select(frame.out(), kind);
        operands.push(kind);
      }
    }
  }

  private void call(int function) {
    Signature signature = layout.signatureOf(function);
    pushArguments(signature, 0);
    frame
        .out()
        .invokeStatic(Names.generated(Names.FUNCTION, function), Names.CALL, signature.direct());
    operands.push(signature.resultKind());
  }

  private void callIndirect(Signature signature) {
    pushArguments(signature, 1);
    frame
        .out()
        .invokeStatic(
            Names.generated(Names.SIGNATURE, signature.id()), Names.CALL, signature.indirect());
    operands.push(signature.resultKind());
  }

  /** {@code slots} is 1 if a table slot lies above the arguments, and otherwise 0. */
  private void pushArguments(Signature signature, int slots) {
    int count = signature.type().parameters().size();
    if (signature.passesArray()) {
      int first = operands.height() - count - slots;
      operands.spill();
      frame.loadAsArray(operands.variableAt(first));
      operands.take(slots);
      operands.truncate(first);
    } else {
      operands.take(count + slots);
    }
    frame.out().loadMachineAndDepth();
  }
}
