package dev.nyala.wasm.kit;

import dev.nyala.wasm.binary.MemoryOp;
import dev.nyala.wasm.binary.NumericOp;
import dev.nyala.wasm.binary.Opcodes;
import dev.nyala.wasm.binary.ValueType;
import java.io.ByteArrayOutputStream;

/** Writes instructions, and the numbers that the binary format is made of. */
@SuppressWarnings("CanIgnoreReturnValueSuggester")
public final class Code {
  private static final int NO_RESULT = 0x40;
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  public Code op(int opcode) {
    out.write(opcode);
    return this;
  }

  public Code op(NumericOp op) {
    return op(op.opcode());
  }

  public Code op(int opcode, long immediate) {
    return op(opcode).unsigned(immediate);
  }

  public Code access(MemoryOp op, long offset) {
    return op(op.opcode(), 0).unsigned(offset);
  }

  /** Opens a block, loop or if. The result may be null. */
  public Code open(int opcode, ValueType result) {
    return result == null ? op(opcode).op(NO_RESULT) : op(opcode).type(result);
  }

  public Code end() {
    return op(Opcodes.END);
  }

  public Code get(int local) {
    return op(Opcodes.LOCAL_GET, local);
  }

  public Code set(int local) {
    return op(Opcodes.LOCAL_SET, local);
  }

  public Code call(int function) {
    return op(Opcodes.CALL, function);
  }

  public Code callIndirect(int type) {
    return op(Opcodes.CALL_INDIRECT, type).op(0);
  }

  public Code i32(int value) {
    return op(Opcodes.I32_CONST).signed(value);
  }

  public Code constant(ValueType type, long bits) {
    return switch (type) {
      case I32 -> i32((int) bits);
      case I64 -> op(Opcodes.I64_CONST).signed(bits);
      case F32 -> op(Opcodes.F32_CONST).fixed(bits, Float.BYTES);
      case F64 -> op(Opcodes.F64_CONST).fixed(bits, Double.BYTES);
    };
  }

  public Code type(ValueType type) {
    return op(
        switch (type) {
          case I32 -> 0x7f;
          case I64 -> 0x7e;
          case F32 -> 0x7d;
          case F64 -> 0x7c;
        });
  }

  public Code unsigned(long value) {
    long rest = value;
    for (; rest >= 0x80; rest >>>= 7) {
      op((int) rest | 0x80);
    }
    return op((int) rest);
  }

  public Code raw(byte[] bytes) {
    out.writeBytes(bytes);
    return this;
  }

  public Code sized(byte[] bytes) {
    return unsigned(bytes.length).raw(bytes);
  }

  public byte[] toArray() {
    return out.toByteArray();
  }

  private Code signed(long value) {
    long rest = value;
    for (; rest < -64 || rest > 63; rest >>= 7) {
      op((int) rest | 0x80);
    }
    return op((int) rest & 0x7f);
  }

  private Code fixed(long bits, int size) {
    for (int i = 0; i < size; i++) {
      op((int) (bits >>> (8 * i)));
    }
    return this;
  }
}
