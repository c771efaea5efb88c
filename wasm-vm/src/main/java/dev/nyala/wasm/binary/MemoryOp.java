package dev.nyala.wasm.binary;

import static dev.nyala.wasm.binary.ValueType.F32;
import static dev.nyala.wasm.binary.ValueType.F64;
import static dev.nyala.wasm.binary.ValueType.I32;
import static dev.nyala.wasm.binary.ValueType.I64;

/** The loads and stores, in the order of their opcodes. */
public enum MemoryOp {
  I32_LOAD(0x28, I32, 4),
  I64_LOAD(0x29, I64, 8),
  F32_LOAD(0x2a, F32, 4),
  F64_LOAD(0x2b, F64, 8),
  I32_LOAD8_S(0x2c, I32, 1),
  I32_LOAD8_U(0x2d, I32, 1),
  I32_LOAD16_S(0x2e, I32, 2),
  I32_LOAD16_U(0x2f, I32, 2),
  I64_LOAD8_S(0x30, I64, 1),
  I64_LOAD8_U(0x31, I64, 1),
  I64_LOAD16_S(0x32, I64, 2),
  I64_LOAD16_U(0x33, I64, 2),
  I64_LOAD32_S(0x34, I64, 4),
  I64_LOAD32_U(0x35, I64, 4),
  I32_STORE(0x36, I32, 4),
  I64_STORE(0x37, I64, 8),
  F32_STORE(0x38, F32, 4),
  F64_STORE(0x39, F64, 8),
  I32_STORE8(0x3a, I32, 1),
  I32_STORE16(0x3b, I32, 2),
  I64_STORE8(0x3c, I64, 1),
  I64_STORE16(0x3d, I64, 2),
  I64_STORE32(0x3e, I64, 4);

  private static final MemoryOp[] ALL = values();

  private final int opcode;
  private final ValueType type;
  private final int bytes;

  MemoryOp(int opcode, ValueType type, int bytes) {
    this.opcode = opcode;
    this.type = type;
    this.bytes = bytes;
  }

  public static boolean covers(int opcode) {
    return opcode >= I32_LOAD.opcode && opcode <= I64_STORE32.opcode;
  }

  public static MemoryOp of(int opcode) {
    return ALL[opcode - I32_LOAD.opcode];
  }

  public int opcode() {
    return opcode;
  }

  /** The type of the operand that is loaded or stored. */
  public ValueType type() {
    return type;
  }

  /** How much memory is accessed. */
  public int bytes() {
    return bytes;
  }

  public boolean isStore() {
    return opcode >= I32_STORE.opcode;
  }

  /** Whether a load fills the operand's upper bits with zeros rather than with the sign. */
  public boolean isUnsigned() {
    return switch (this) {
      case I32_LOAD8_U, I32_LOAD16_U, I64_LOAD8_U, I64_LOAD16_U, I64_LOAD32_U -> true;
      default -> false;
    };
  }
}
