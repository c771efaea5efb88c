package dev.nyala.wasm.compiler;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.ConvertInstruction;
import java.lang.classfile.instruction.OperatorInstruction;
import java.lang.classfile.instruction.StackInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;

/**
 * Writes one method's bytecode and keeps an upper bound of its size, which the JDK does not tell.
 */
final class Emitter {
  /** A conditional jump that is out of reach becomes two instructions. */
  private static final int JUMP_BYTES = 8;

  private static final MethodTypeDesc SPEND =
      MethodTypeDesc.of(ConstantDescs.CD_void, ConstantDescs.CD_int);
  private static final MethodTypeDesc ENTER =
      MethodTypeDesc.of(ConstantDescs.CD_int, ConstantDescs.CD_int);

  private final CodeBuilder code;
  private final int machineSlot;
  private final int depthSlot;
  private final int memorySlot;
  private final int stepsSlot;
  private int size;
  private int origin = Integer.MAX_VALUE;

  /** Steps that have been emitted and are not yet added to the variable in {@link #stepsSlot}. */
  private int pendingSteps;

  /** The method's parameters include the machine at {@code machineSlot}, followed by the depth. */
  Emitter(CodeBuilder code, int machineSlot) {
    this.code = code;
    this.machineSlot = machineSlot;
    this.depthSlot = machineSlot + 1;
    this.memorySlot = code.allocateLocal(TypeKind.REFERENCE);
    this.stepsSlot = code.allocateLocal(TypeKind.INT);
  }

  int size() {
    return size;
  }

  /** The builder, for instructions that take at most {@code bytes} together. */
  CodeBuilder reserve(int bytes) {
    size += bytes;
    return code;
  }

  /** Checks the call depth, and leaves the callees' depth in its place. */
  void enter() {
    loadMachine();
    load(TypeKind.INT, depthSlot);
    reserve(3).invokevirtual(Names.MACHINE, "enter", ENTER);
    store(TypeKind.INT, depthSlot);
  }

  /** Notes steps of the code that is being written. */
  void count(int steps) {
    pendingSteps += steps;
    if (pendingSteps > Short.MAX_VALUE / 2) {
      endStraightCode();
    }
  }

  /**
   * Adds the noted steps to a variable, which must happen before each jump and each label. HotSpot
   * folds most of these additions into constants.
   */
  void endStraightCode() {
    if (pendingSteps > 0) {
      reserve(pendingSteps < 128 && stepsSlot < 256 ? 3 : 6).iinc(stepsSlot, pendingSteps);
      pendingSteps = 0;
    }
  }

  /** Hands the steps to the machine, before the method returns or a loop turns. */
  void spend() {
    endStraightCode();
    loadMachine();
    load(TypeKind.INT, stepsSlot);
    reserve(3).invokevirtual(Names.MACHINE, "spend", SPEND);
  }

  void clearSteps() {
    constant(0);
    store(TypeKind.INT, stepsSlot);
  }

  /**
   * Says that the following bytecode is of the instruction at a position. Its line number in a
   * stack trace is 1 plus its distance from the method's first instruction, or 0 if that is too
   * far.
   */
  void mark(int position) {
    origin = Math.min(origin, position);
    int line = position - origin + 1;
    code.lineNumber(line <= Character.MAX_VALUE ? line : 0);
  }

  /** Tells the machine's probe that a basic block begins. */
  void probe(int block) {
    loadMachine();
    constant(block);
    load(TypeKind.INT, depthSlot);
    reserve(3).invokevirtual(Names.MACHINE, "onBlock", Names.ON_BLOCK);
  }

  /** Must come before a method's instructions. */
  void begin() {
    clearSteps();
    loadMachine();
    reserve(3).getfield(Names.MACHINE, "memory", Names.MEMORY);
    store(TypeKind.REFERENCE, memorySlot);
  }

  void loadMemory() {
    load(TypeKind.REFERENCE, memorySlot);
  }

  void loadMachine() {
    load(TypeKind.REFERENCE, machineSlot);
  }

  /** Pushes the last two arguments of every call. */
  void loadMachineAndDepth() {
    loadMachine();
    load(TypeKind.INT, depthSlot);
  }

  void load(TypeKind kind, int slot) {
    reserve(slot < 256 ? 2 : 4).loadLocal(kind, slot);
  }

  void store(TypeKind kind, int slot) {
    reserve(slot < 256 ? 2 : 4).storeLocal(kind, slot);
  }

  void constant(int value) {
    reserve(3).loadConstant(value);
  }

  void constant(TypeKind kind, long bits) {
    if (kind == TypeKind.LONG) {
      reserve(3).loadConstant(bits);
    } else {
      constant((int) bits);
    }
  }

  /** An instruction without immediates. */
  void op(Opcode opcode) {
    reserve(1)
        .with(
            switch (opcode.kind()) {
              case STACK -> StackInstruction.of(opcode);
              case CONVERT -> ConvertInstruction.of(opcode);
              default -> OperatorInstruction.of(opcode);
            });
  }

  void dup(TypeKind kind) {
    op(kind == TypeKind.LONG ? Opcode.DUP2 : Opcode.DUP);
  }

  void swap(TypeKind kind) {
    if (kind == TypeKind.LONG) {
      op(Opcode.DUP2_X2);
      op(Opcode.POP2);
    } else {
      op(Opcode.SWAP);
    }
  }

  void pop(TypeKind kind) {
    op(kind == TypeKind.LONG ? Opcode.POP2 : Opcode.POP);
  }

  /** Turns the value on top into an element of a {@code long[]}. */
  void widen(TypeKind kind) {
    if (kind == TypeKind.INT) {
      op(Opcode.I2L);
    }
  }

  /** Turns the long on top into a value of this kind. */
  void narrow(TypeKind kind) {
    if (kind == TypeKind.INT) {
      op(Opcode.L2I);
    }
  }

  void invokeStatic(ClassDesc owner, String name, MethodTypeDesc type) {
    reserve(3).invokestatic(owner, name, type);
  }

  Label newLabel() {
    return code.newLabel();
  }

  void bind(Label label) {
    code.labelBinding(label);
  }

  void jump(Opcode opcode, Label target) {
    reserve(JUMP_BYTES).branch(opcode, target);
  }
}
