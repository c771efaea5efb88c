package dev.nyala.wasm.compiler;

import dev.nyala.wasm.binary.NumericOp;
import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import org.jspecify.annotations.Nullable;

/**
 * An integer comparison, kept as a value so that the branch or select that follows can absorb it.
 */
record Condition(Test test, Relation relation) {
  /** What {@code if}, {@code br_if} and {@code select} test when no comparison comes before. */
  static final Condition NON_ZERO = new Condition(Test.INT_WITH_ZERO, Relation.NE);

  private static final MethodTypeDesc COMPARE_INTS = MethodTypeDesc.ofDescriptor("(II)I");
  private static final MethodTypeDesc COMPARE_LONGS = MethodTypeDesc.ofDescriptor("(JJ)I");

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
      case INT_WITH_ZERO, INTS -> {}
      case UNSIGNED_INTS ->
          out.invokeStatic(ConstantDescs.CD_Integer, "compareUnsigned", COMPARE_INTS);
      case LONG_WITH_ZERO -> {
        out.constant(TypeKind.LONG, 0);
        out.op(Opcode.LCMP);
      }
      case LONGS -> out.op(Opcode.LCMP);
      case UNSIGNED_LONGS ->
          out.invokeStatic(ConstantDescs.CD_Long, "compareUnsigned", COMPARE_LONGS);
    }
    out.jump(test == Test.INTS ? relation.ofInts : relation.withZero, target);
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
    if (kind == TypeKind.LONG) {
      out.op(Opcode.DUP2_X2);
      out.op(Opcode.POP2);
    } else {
      out.op(Opcode.SWAP);
    }
    out.bind(dropTop);
    out.pop(kind);
  }
}
