package dev.nyala.wasm.compiler;

import java.lang.classfile.Label;
import java.lang.classfile.TypeKind;

/**
 * Where a function keeps its variables and how it reaches its labels: in one JVM method, or spread
 * over several. Variables are numbered: the locals, then one that carries a block's result, then
 * the operand stack. Labels are numbered as well.
 */
sealed interface Frame permits MethodFrame, HeapFrame {
  /** The method that is being written now. */
  Emitter out();

  void load(int variable, TypeKind kind);

  void store(int variable, TypeKind kind);

  /** Pushes an array and a position in it, at which the variables from {@code first} on lie. */
  void loadAsArray(int first);

  /** The JVM label to jump to, with an empty JVM stack, in order to reach a label. */
  Label target(int label);

  void bind(int label);

  /** Jumps to the label that the int on top selects; the last is the default. */
  void branchTable(int[] labels);

  /** Returns the value on top, or nothing. */
  void exit(TypeKind result);
}
