package dev.nyala.wasm.compiler;

import dev.nyala.wasm.binary.NumericOp;
import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import org.jspecify.annotations.Nullable;

/**
 * An integer comparison, kept as a value so that the branch or select that follows can absorb it.
 */
record Condition(Test test, Relation relation) {
  /** What {@code if}, {@code br_if} and {@code select} test when no comparison comes before. */
  static final Condition NON_ZERO = new Condition(Test.INT_WITH_ZERO, Relation.NE);

  enum Test {
    INT_WITH_ZERO,
    INTS,
    UNSIGNED_INTS,
    LONG_WITH_ZERO,
    LONGS,
    UNSIGNED_LONGS
  }

  enum Relation {
    EQ(Opcode.IFEQ, Opcode.IF_ICMPEQ),
    NE(Opcode.IFNE, Opcode.IF_ICMPNE),
    LT(Opcode.IFLT, Opcode.IF_ICMPLT),
    GE(Opcode.IFGE, Opcode.IF_ICMPGE),
    GT(Opcode.IFGT, Opcode.IF_ICMPGT),
    LE(Opcode.IFLE, Opcode.IF_ICMPLE);

    private final Opcode withZero;
    private final Opcode ofInts;

    Relation(Opcode withZero, Opcode ofInts) {
      this.withZero = withZero;
      this.ofInts = ofInts;
    }

    /** The same relation, between the operands in the other order. */
    Relation mirrored() {
      return switch (this) {
        case EQ, NE -> this;
        case LT -> GT;
        case GE -> LE;
        case GT -> LT;
        case LE -> GE;
      };
    }

    Relation opposite() {
      return switch (this) {
        case EQ -> NE;
        case NE -> EQ;
        case LT -> GE;
        case GE -> LT;
        case GT -> LE;
        case LE -> GT;
      };
    }
  }

  /** The condition that an instruction tests, or null if it is no integer comparison. */
  static @Nullable Condition of(NumericOp op) {
    Relation relation =
        switch (op) {
          case I32_EQZ, I64_EQZ, I32_EQ, I64_EQ -> Relation.EQ;
          case I32_NE, I64_NE -> Relation.NE;
          case I32_LT_S, I32_LT_U, I64_LT_S, I64_LT_U -> Relation.LT;
          case I32_GT_S, I32_GT_U, I64_GT_S, I64_GT_U -> Relation.GT;
          case I32_LE_S, I32_LE_U, I64_LE_S, I64_LE_U -> Relation.LE;
          case I32_GE_S, I32_GE_U, I64_GE_S, I64_GE_U -> Relation.GE;
          default -> null;
        };
    return relation == null ? null : new Condition(testOf(op), relation);
  }

  private static Test testOf(NumericOp op) {
    return switch (op) {
      case I32_EQZ -> Test.INT_WITH_ZERO;
      case I64_EQZ -> Test.LONG_WITH_ZERO;
      case I32_LT_U, I32_GT_U, I32_LE_U, I32_GE_U -> Test.UNSIGNED_INTS;
      case I64_LT_U, I64_GT_U, I64_LE_U, I64_GE_U -> Test.UNSIGNED_LONGS;
      default -> op.operand().is64Bit() ? Test.LONGS : Test.INTS;
    };
  }

  int arity() {
    return test == Test.INT_WITH_ZERO || test == Test.LONG_WITH_ZERO ? 1 : 2;
  }

  Condition negate() {
    return new Condition(test, relation.opposite());
  }

  /** Consumes the operands, and jumps if the condition holds. */
  void jump(Emitter out, Label target) {
    switch (test) {
      case INT_WITH_ZERO -> out.jump(relation.withZero, target);
      case INTS -> out.jump(relation.ofInts, target);
      case UNSIGNED_INTS -> {
        makeSignedAndSwap(out, TypeKind.INT);
        out.jump(relation.mirrored().ofInts, target);
      }
      case LONG_WITH_ZERO -> {
        out.constant(TypeKind.LONG, 0);
        jumpOnLongs(out, relation, target);
      }
      case LONGS -> jumpOnLongs(out, relation, target);
      case UNSIGNED_LONGS -> {
        makeSignedAndSwap(out, TypeKind.LONG);
        jumpOnLongs(out, relation.mirrored(), target);
      }
    }
  }

  private static void jumpOnLongs(Emitter out, Relation relation, Label target) {
    out.op(Opcode.LCMP);
    out.jump(relation.withZero, target);
  }

  /**
   * Not {@code compareUnsigned}: until HotSpot optimises the code, that is two calls and two more
   * branches. It knows this form too.
   */
  private static void makeSignedAndSwap(Emitter out, TypeKind kind) {
    flipSign(out, kind);
    out.swap(kind);
    flipSign(out, kind);
  }

  private static void flipSign(Emitter out, TypeKind kind) {
    out.constant(kind, kind == TypeKind.LONG ? Long.MIN_VALUE : Integer.MIN_VALUE);
    out.op(kind == TypeKind.LONG ? Opcode.LADD : Opcode.IADD);
  }

  /** Consumes the operands, and pushes 1 if the condition holds and otherwise 0. */
  void evaluate(Emitter out) {
    Label fails = out.newLabel();
    Label done = out.newLabel();
    negate().jump(out, fails);
    out.constant(1);
    out.jump(Opcode.GOTO, done);
    out.bind(fails);
    out.constant(0);
    out.bind(done);
  }

  /** Consumes the operands, and keeps the first of the two values below them if it holds. */
  void select(Emitter out, TypeKind kind) {
    Label dropTop = out.newLabel();
    jump(out, dropTop);
    out.swap(kind);
    out.bind(dropTop);
    out.pop(kind);
  }
}
