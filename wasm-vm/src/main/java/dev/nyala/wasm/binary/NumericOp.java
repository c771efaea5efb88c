package dev.nyala.wasm.binary;

import static dev.nyala.wasm.binary.ValueType.F32;
import static dev.nyala.wasm.binary.ValueType.F64;
import static dev.nyala.wasm.binary.ValueType.I32;
import static dev.nyala.wasm.binary.ValueType.I64;

/**
 * The instructions that compute one value from one or two others, in the order of their opcodes.
 */
public enum NumericOp {
  I32_EQZ(0x45, I32, 1, I32),
  I32_EQ(0x46, I32, 2, I32),
  I32_NE(0x47, I32, 2, I32),
  I32_LT_S(0x48, I32, 2, I32),
  I32_LT_U(0x49, I32, 2, I32),
  I32_GT_S(0x4a, I32, 2, I32),
  I32_GT_U(0x4b, I32, 2, I32),
  I32_LE_S(0x4c, I32, 2, I32),
  I32_LE_U(0x4d, I32, 2, I32),
  I32_GE_S(0x4e, I32, 2, I32),
  I32_GE_U(0x4f, I32, 2, I32),
  I64_EQZ(0x50, I64, 1, I32),
  I64_EQ(0x51, I64, 2, I32),
  I64_NE(0x52, I64, 2, I32),
  I64_LT_S(0x53, I64, 2, I32),
  I64_LT_U(0x54, I64, 2, I32),
  I64_GT_S(0x55, I64, 2, I32),
  I64_GT_U(0x56, I64, 2, I32),
  I64_LE_S(0x57, I64, 2, I32),
  I64_LE_U(0x58, I64, 2, I32),
  I64_GE_S(0x59, I64, 2, I32),
  I64_GE_U(0x5a, I64, 2, I32),
  F32_EQ(0x5b, F32, 2, I32),
  F32_NE(0x5c, F32, 2, I32),
  F32_LT(0x5d, F32, 2, I32),
  F32_GT(0x5e, F32, 2, I32),
  F32_LE(0x5f, F32, 2, I32),
  F32_GE(0x60, F32, 2, I32),
  F64_EQ(0x61, F64, 2, I32),
  F64_NE(0x62, F64, 2, I32),
  F64_LT(0x63, F64, 2, I32),
  F64_GT(0x64, F64, 2, I32),
  F64_LE(0x65, F64, 2, I32),
  F64_GE(0x66, F64, 2, I32),
  I32_CLZ(0x67, I32, 1, I32),
  I32_CTZ(0x68, I32, 1, I32),
  I32_POPCNT(0x69, I32, 1, I32),
  I32_ADD(0x6a, I32, 2, I32),
  I32_SUB(0x6b, I32, 2, I32),
  I32_MUL(0x6c, I32, 2, I32),
  I32_DIV_S(0x6d, I32, 2, I32),
  I32_DIV_U(0x6e, I32, 2, I32),
  I32_REM_S(0x6f, I32, 2, I32),
  I32_REM_U(0x70, I32, 2, I32),
  I32_AND(0x71, I32, 2, I32),
  I32_OR(0x72, I32, 2, I32),
  I32_XOR(0x73, I32, 2, I32),
  I32_SHL(0x74, I32, 2, I32),
  I32_SHR_S(0x75, I32, 2, I32),
  I32_SHR_U(0x76, I32, 2, I32),
  I32_ROTL(0x77, I32, 2, I32),
  I32_ROTR(0x78, I32, 2, I32),
  I64_CLZ(0x79, I64, 1, I64),
  I64_CTZ(0x7a, I64, 1, I64),
  I64_POPCNT(0x7b, I64, 1, I64),
  I64_ADD(0x7c, I64, 2, I64),
  I64_SUB(0x7d, I64, 2, I64),
  I64_MUL(0x7e, I64, 2, I64),
  I64_DIV_S(0x7f, I64, 2, I64),
  I64_DIV_U(0x80, I64, 2, I64),
  I64_REM_S(0x81, I64, 2, I64),
  I64_REM_U(0x82, I64, 2, I64),
  I64_AND(0x83, I64, 2, I64),
  I64_OR(0x84, I64, 2, I64),
  I64_XOR(0x85, I64, 2, I64),
  I64_SHL(0x86, I64, 2, I64),
  I64_SHR_S(0x87, I64, 2, I64),
  I64_SHR_U(0x88, I64, 2, I64),
  I64_ROTL(0x89, I64, 2, I64),
  I64_ROTR(0x8a, I64, 2, I64),
  F32_ABS(0x8b, F32, 1, F32),
  F32_NEG(0x8c, F32, 1, F32),
  F32_CEIL(0x8d, F32, 1, F32),
  F32_FLOOR(0x8e, F32, 1, F32),
  F32_TRUNC(0x8f, F32, 1, F32),
  F32_NEAREST(0x90, F32, 1, F32),
  F32_SQRT(0x91, F32, 1, F32),
  F32_ADD(0x92, F32, 2, F32),
  F32_SUB(0x93, F32, 2, F32),
  F32_MUL(0x94, F32, 2, F32),
  F32_DIV(0x95, F32, 2, F32),
  F32_MIN(0x96, F32, 2, F32),
  F32_MAX(0x97, F32, 2, F32),
  F32_COPYSIGN(0x98, F32, 2, F32),
  F64_ABS(0x99, F64, 1, F64),
  F64_NEG(0x9a, F64, 1, F64),
  F64_CEIL(0x9b, F64, 1, F64),
  F64_FLOOR(0x9c, F64, 1, F64),
  F64_TRUNC(0x9d, F64, 1, F64),
  F64_NEAREST(0x9e, F64, 1, F64),
  F64_SQRT(0x9f, F64, 1, F64),
  F64_ADD(0xa0, F64, 2, F64),
  F64_SUB(0xa1, F64, 2, F64),
  F64_MUL(0xa2, F64, 2, F64),
  F64_DIV(0xa3, F64, 2, F64),
  F64_MIN(0xa4, F64, 2, F64),
  F64_MAX(0xa5, F64, 2, F64),
  F64_COPYSIGN(0xa6, F64, 2, F64),
  I32_WRAP_I64(0xa7, I64, 1, I32),
  I32_TRUNC_F32_S(0xa8, F32, 1, I32),
  I32_TRUNC_F32_U(0xa9, F32, 1, I32),
  I32_TRUNC_F64_S(0xaa, F64, 1, I32),
  I32_TRUNC_F64_U(0xab, F64, 1, I32),
  I64_EXTEND_I32_S(0xac, I32, 1, I64),
  I64_EXTEND_I32_U(0xad, I32, 1, I64),
  I64_TRUNC_F32_S(0xae, F32, 1, I64),
  I64_TRUNC_F32_U(0xaf, F32, 1, I64),
  I64_TRUNC_F64_S(0xb0, F64, 1, I64),
  I64_TRUNC_F64_U(0xb1, F64, 1, I64),
  F32_CONVERT_I32_S(0xb2, I32, 1, F32),
  F32_CONVERT_I32_U(0xb3, I32, 1, F32),
  F32_CONVERT_I64_S(0xb4, I64, 1, F32),
  F32_CONVERT_I64_U(0xb5, I64, 1, F32),
  F32_DEMOTE_F64(0xb6, F64, 1, F32),
  F64_CONVERT_I32_S(0xb7, I32, 1, F64),
  F64_CONVERT_I32_U(0xb8, I32, 1, F64),
  F64_CONVERT_I64_S(0xb9, I64, 1, F64),
  F64_CONVERT_I64_U(0xba, I64, 1, F64),
  F64_PROMOTE_F32(0xbb, F32, 1, F64),
  I32_REINTERPRET_F32(0xbc, F32, 1, I32),
  I64_REINTERPRET_F64(0xbd, F64, 1, I64),
  F32_REINTERPRET_I32(0xbe, I32, 1, F32),
  F64_REINTERPRET_I64(0xbf, I64, 1, F64);

  private static final NumericOp[] ALL = values();

  private final int opcode;
  private final ValueType operand;
  private final int arity;
  private final ValueType result;

  NumericOp(int opcode, ValueType operand, int arity, ValueType result) {
    this.opcode = opcode;
    this.operand = operand;
    this.arity = arity;
    this.result = result;
  }

  public static boolean covers(int opcode) {
    return opcode >= I32_EQZ.opcode && opcode <= F64_REINTERPRET_I64.opcode;
  }

  public static NumericOp of(int opcode) {
    return ALL[opcode - I32_EQZ.opcode];
  }

  public int opcode() {
    return opcode;
  }

  /** The type of every operand. */
  public ValueType operand() {
    return operand;
  }

  public int arity() {
    return arity;
  }

  public ValueType result() {
    return result;
  }
}
