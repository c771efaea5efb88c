package dev.nyala.wasm.compiler;

import static java.lang.constant.ConstantDescs.CD_int;

import dev.nyala.wasm.binary.Instructions;
import dev.nyala.wasm.binary.MemoryOp;
import dev.nyala.wasm.binary.Opcodes;
import dev.nyala.wasm.binary.WasmModule.Global;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;

/** Translates the instructions that move values: constants, locals, globals and memory. */
final class StateInstructions {
  private final Layout layout;
  private final UsedLocals locals;
  private final Frame frame;
  private final Operands operands;

  StateInstructions(Layout layout, UsedLocals locals, Frame frame, Operands operands) {
    this.layout = layout;
    this.locals = locals;
    this.frame = frame;
    this.operands = operands;
  }

  /** Stores the long that lies below an array and an index. */
  static void storeInArray(Emitter out) {
    out.op(Opcode.DUP2_X2);
    out.op(Opcode.POP2);
    out.reserve(1).lastore();
  }

  void translate(int opcode, Instructions code) {
    switch (opcode) {
      case Opcodes.I32_CONST, Opcodes.F32_CONST -> constant(TypeKind.INT, code.immediate());
      case Opcodes.I64_CONST, Opcodes.F64_CONST -> constant(TypeKind.LONG, code.immediate());
      case Opcodes.DROP -> frame.out().pop(takeOne());
      case Opcodes.LOCAL_GET -> getLocal(locals.variable(code.immediate()));
      case Opcodes.LOCAL_SET -> frame.store(locals.variable(code.immediate()), takeOne());
      case Opcodes.LOCAL_TEE -> {
        TypeKind kind = takeOne();
        frame.out().dup(kind);
        frame.store(locals.variable(code.immediate()), kind);
        operands.push(kind);
      }
      case Opcodes.GLOBAL_GET -> getGlobal(code.index());
      case Opcodes.GLOBAL_SET -> setGlobal(code.index());
      case Opcodes.MEMORY_SIZE -> {
        MemoryInstructions.size(frame.out());
        operands.push(TypeKind.INT);
      }
      case Opcodes.MEMORY_GROW -> {
        operands.take(1);
        MemoryInstructions.grow(frame.out());
        operands.push(TypeKind.INT);
      }
      default -> access(MemoryOp.of(opcode), code.immediate());
    }
  }

  private TypeKind takeOne() {
    TypeKind kind = operands.peek(0);
    operands.take(1);
    return kind;
  }

  private void constant(TypeKind kind, long bits) {
    frame.out().constant(kind, bits);
    operands.push(kind);
  }

  private void getLocal(int variable) {
    TypeKind kind = locals.kind(variable);
    frame.load(variable, kind);
    operands.push(kind);
  }

  private void getGlobal(int index) {
    Emitter out = frame.out();
    Global global = layout.module().globals().get(index);
    TypeKind kind = Signature.kind(global.type());
    if (!global.mutable()) {
      out.constant(kind, global.initialValue());
    } else if (layout.isStackPointer(index)) {
      out.loadMachine();
      out.reserve(3).getfield(Names.MACHINE, "stackPointer", CD_int);
    } else {
      loadGlobalsAndSlot(index);
      out.reserve(1).laload();
      out.narrow(kind);
    }
    operands.push(kind);
  }

  private void setGlobal(int index) {
    Emitter out = frame.out();
    TypeKind kind = takeOne();
    if (layout.isStackPointer(index)) {
      out.loadMachine();
      out.op(Opcode.SWAP);
      out.reserve(3).putfield(Names.MACHINE, "stackPointer", CD_int);
    } else {
      out.widen(kind);
      loadGlobalsAndSlot(index);
      storeInArray(out);
    }
  }

  private void loadGlobalsAndSlot(int global) {
    frame.out().loadMachine();
    frame.out().reserve(3).getfield(Names.MACHINE, "globals", Names.LONG_ARRAY);
    frame.out().constant(layout.globalSlot(global));
  }

  private void access(MemoryOp op, long offset) {
    if (op.isStore()) {
      operands.take(2);
      MemoryInstructions.store(frame.out(), op, offset);
    } else {
      operands.take(1);
      MemoryInstructions.load(frame.out(), op, offset);
      operands.push(Signature.kind(op.type()));
    }
  }
}
