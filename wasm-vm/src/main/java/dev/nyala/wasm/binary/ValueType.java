package dev.nyala.wasm.binary;

import org.jspecify.annotations.Nullable;

/** The type of an operand, a local or a global. */
public enum ValueType {
  I32,
  I64,
  F32,
  F64;

  public boolean is64Bit() {
    return this == I64 || this == F64;
  }

  int bytes() {
    return is64Bit() ? Long.BYTES : Integer.BYTES;
  }

  static @Nullable ValueType ofCode(int code) {
    return switch (code) {
      case 0x7f -> I32;
      case 0x7e -> I64;
      case 0x7d -> F32;
      case 0x7c -> F64;
      default -> null;
    };
  }
}
