package dev.nyala.wasm.compiler;

import java.lang.classfile.TypeKind;
import java.util.ArrayList;
import java.util.List;

/**
 * The operand stack while a function is translated. Its top is held on the JVM's stack, and the
 * rest is spilled to variables. At every label all of it is spilled: jumps then need not adjust
 * anything, and HotSpot can replace a running loop only if the JVM's stack is empty at its head.
 */
final class Operands {
  /** Bounds the code that one spill takes. */
  private static final int MAX_HELD = 32;

  private final Frame frame;
  private final int firstVariable;
  private final List<TypeKind> kinds = new ArrayList<>();
  private int spilled;

  Operands(Frame frame, int firstVariable) {
    this.frame = frame;
    this.firstVariable = firstVariable;
  }

  int height() {
    return kinds.size();
  }

  /** The kind of the operand that has {@code above} others above it. */
  TypeKind peek(int above) {
    return kinds.get(kinds.size() - 1 - above);
  }

  int variableAt(int position) {
    return firstVariable + position;
  }

  /** Notes that a value, unless it is void, has been put on the JVM's stack. */
  void push(TypeKind kind) {
    if (kind != TypeKind.VOID) {
      kinds.add(kind);
      if (held() > MAX_HELD) {
        spill();
      }
    }
  }

  /** Has the top {@code count} operands on the JVM's stack, for the next instruction to consume. */
  void take(int count) {
    if (held() < count) {
      reload(count);
    }
    truncate(height() - count);
  }

  /** As {@link #take}, with nothing else on the JVM's stack. */
  void takeAlone(int count) {
    if (held() != count) {
      reload(count);
    }
    truncate(height() - count);
  }

  private void reload(int count) {
    spill();
    spilled -= count;
    for (int position = spilled; position < height(); position++) {
      frame.load(variableAt(position), kinds.get(position));
    }
  }

  /** Empties the JVM's stack. */
  void spill() {
    for (int position = height() - 1; position >= spilled; position--) {
      frame.store(variableAt(position), kinds.get(position));
    }
    spilled = height();
  }

  /** Forgets the operands above a height, without emitting anything. */
  void truncate(int height) {
    while (kinds.size() > height) {
      kinds.removeLast();
    }
    spilled = Math.min(spilled, height);
  }

  private int held() {
    return height() - spilled;
  }
}
