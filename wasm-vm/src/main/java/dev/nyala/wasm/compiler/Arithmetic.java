package dev.nyala.wasm.compiler;

import static java.lang.constant.ConstantDescs.CD_Integer;
import static java.lang.constant.ConstantDescs.CD_Long;
import static java.lang.constant.ConstantDescs.CD_int;

import dev.nyala.wasm.binary.NumericOp;
import dev.nyala.wasm.binary.ValueType;
import dev.nyala.wasm.runtime.Conversions;
import dev.nyala.wasm.runtime.Divisions;
import dev.nyala.wasm.runtime.Doubles;
import dev.nyala.wasm.runtime.Floats;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.Collections;
import java.util.Locale;

/** Emits the numeric instructions, apart from those that are a {@link Condition}. */
final class Arithmetic {
  private Arithmetic() {}

  static void emit(Emitter out, NumericOp op) {
    switch (op) {
      case I32_ADD -> out.op(Opcode.IADD);
      case I32_SUB -> out.op(Opcode.ISUB);
      case I32_MUL -> out.op(Opcode.IMUL);
      case I32_AND -> out.op(Opcode.IAND);
      case I32_OR -> out.op(Opcode.IOR);
      case I32_XOR -> out.op(Opcode.IXOR);
      case I32_SHL -> out.op(Opcode.ISHL);
      case I32_SHR_S -> out.op(Opcode.ISHR);
      case I32_SHR_U -> out.op(Opcode.IUSHR);
      case I64_ADD -> out.op(Opcode.LADD);
      case I64_SUB -> out.op(Opcode.LSUB);
      case I64_MUL -> out.op(Opcode.LMUL);
      case I64_AND -> out.op(Opcode.LAND);
      case I64_OR -> out.op(Opcode.LOR);
      case I64_XOR -> out.op(Opcode.LXOR);
      case I64_SHL -> shiftLong(out, Opcode.LSHL);
      case I64_SHR_S -> shiftLong(out, Opcode.LSHR);
      case I64_SHR_U -> shiftLong(out, Opcode.LUSHR);
      case I32_CLZ, I64_CLZ -> countBits(out, op.operand(), "numberOfLeadingZeros");
      case I32_CTZ, I64_CTZ -> countBits(out, op.operand(), "numberOfTrailingZeros");
      case I32_POPCNT, I64_POPCNT -> countBits(out, op.operand(), "bitCount");
      case I32_ROTL, I64_ROTL -> rotate(out, op.operand(), "rotateLeft");
      case I32_ROTR, I64_ROTR -> rotate(out, op.operand(), "rotateRight");
      case I32_WRAP_I64 -> out.op(Opcode.L2I);
      case I64_EXTEND_I32_S -> out.op(Opcode.I2L);
      case I64_EXTEND_I32_U -> extendUnsigned(out);
      case I32_REINTERPRET_F32, I64_REINTERPRET_F64, F32_REINTERPRET_I32, F64_REINTERPRET_I64 -> {}
      default -> callRuntime(out, op);
    }
  }

  static boolean isSlow(int opcode) {
    if (!NumericOp.covers(opcode)) {
      return false;
    }
    return switch (NumericOp.of(opcode)) {
      case I32_DIV_S, I32_DIV_U, I32_REM_S, I32_REM_U -> true;
      case I64_DIV_S, I64_DIV_U, I64_REM_S, I64_REM_U -> true;
      case NumericOp op -> op.operand() == ValueType.F32 || op.operand() == ValueType.F64;
    };
  }

  static void extendUnsigned(Emitter out) {
    out.op(Opcode.I2L);
    out.constant(TypeKind.LONG, 0xffff_ffffL);
    out.op(Opcode.LAND);
  }

  private static void shiftLong(Emitter out, Opcode shift) {
    out.op(Opcode.L2I);
    out.op(shift);
  }

  private static void countBits(Emitter out, ValueType type, String method) {
    out.invokeStatic(box(type), method, MethodTypeDesc.of(CD_int, Signature.descriptor(type)));
    if (type.is64Bit()) {
      out.op(Opcode.I2L);
    }
  }

  private static void rotate(Emitter out, ValueType type, String method) {
    if (type.is64Bit()) {
      out.op(Opcode.L2I);
    }
    ClassDesc value = Signature.descriptor(type);
    out.invokeStatic(box(type), method, MethodTypeDesc.of(value, value, CD_int));
  }

  private static ClassDesc box(ValueType type) {
    return type.is64Bit() ? CD_Long : CD_Integer;
  }

  private static void callRuntime(Emitter out, NumericOp op) {
    var operands = Collections.nCopies(op.arity(), Signature.descriptor(op.operand()));
    var type = MethodTypeDesc.of(Signature.descriptor(op.result()), operands);
    out.invokeStatic(Names.of(runtimeClass(op)), methodName(op), type);
  }

  private static Class<?> runtimeClass(NumericOp op) {
    if (op.opcode() >= NumericOp.I32_WRAP_I64.opcode()) {
      return Conversions.class;
    }
    return switch (op.operand()) {
      case I32, I64 -> Divisions.class;
      case F32 -> Floats.class;
      case F64 -> Doubles.class;
    };
  }

  /** I32_DIV_S is implemented by i32DivS. */
  private static String methodName(NumericOp op) {
    var name = new StringBuilder();
    for (String word : op.name().split("_", -1)) {
      name.append(name.isEmpty() ? Character.toLowerCase(word.charAt(0)) : word.charAt(0));
      name.append(word.substring(1).toLowerCase(Locale.ROOT));
    }
    return name.toString();
  }
}
