package dev.nyala.wasm.binary;

import org.jspecify.annotations.Nullable;

/** A cursor over a function's code. The accessors give the immediates of the last instruction. */
public final class Instructions {
  private static final int EMPTY_BLOCK_TYPE = 0x40;

  private final Input in;
  private final Dialect dialect;
  private long immediate;
  private @Nullable ValueType blockType;
  private int[] labels = {};

  Instructions(Input in, Dialect dialect) {
    this.in = in;
    this.dialect = dialect;
  }

  public boolean hasMore() {
    return in.hasMore();
  }

  /** Where in the module the next instruction lies. */
  public int position() {
    return in.position();
  }

  /** The number of bytes left in the function. */
  public int remaining() {
    return in.remaining();
  }

  /** The next opcode without decoding its instruction, or -1 at the end. */
  public int peek() {
    return in.peek();
  }

  /** Decodes an instruction and returns its opcode. */
  public int next() {
    int opcode = in.u8();
    switch (opcode) {
      case Opcodes.UNREACHABLE,
          Opcodes.NOP,
          Opcodes.ELSE,
          Opcodes.END,
          Opcodes.RETURN,
          Opcodes.DROP,
          Opcodes.SELECT -> {}
      case Opcodes.BLOCK, Opcodes.LOOP, Opcodes.IF -> readBlockType();
      case Opcodes.BR,
          Opcodes.BR_IF,
          Opcodes.CALL,
          Opcodes.LOCAL_GET,
          Opcodes.LOCAL_SET,
          Opcodes.LOCAL_TEE,
          Opcodes.GLOBAL_GET,
          Opcodes.GLOBAL_SET ->
          immediate = in.u32();
      case Opcodes.BR_TABLE -> readLabels();
      case Opcodes.CALL_INDIRECT -> {
        immediate = in.u32();
        in.expect(0, "table 0");
      }
      case Opcodes.MEMORY_SIZE, Opcodes.MEMORY_GROW -> in.expect(0, "memory 0");
      case Opcodes.I32_CONST -> immediate = in.signed(Integer.SIZE);
      case Opcodes.I64_CONST -> immediate = in.signed(Long.SIZE);
      case Opcodes.F32_CONST -> immediate = in.fixed(Integer.BYTES);
      case Opcodes.F64_CONST -> immediate = in.fixed(Long.BYTES);
      default -> {
        if (MemoryOp.covers(opcode)) {
          readMemoryArgument(MemoryOp.of(opcode));
        } else if (!NumericOp.covers(opcode)) {
          throw in.invalid(
              "opcode 0x" + Integer.toHexString(opcode) + " is not in WebAssembly 1.0");
        }
      }
    }
    return opcode;
  }

  /**
   * Reads on to the 'else' or 'end' at which the current block's dead code stops, and returns it.
   */
  public int skipDeadCode() {
    int nested = 0;
    while (true) {
      int opcode = next();
      if (opcode == Opcodes.BLOCK || opcode == Opcodes.LOOP || opcode == Opcodes.IF) {
        nested++;
      } else if (nested == 0 && (opcode == Opcodes.END || opcode == Opcodes.ELSE)) {
        return opcode;
      } else if (opcode == Opcodes.END) {
        nested--;
      }
    }
  }

  /** An unsigned index, label or memory offset, or the bits of a constant. */
  public long immediate() {
    return immediate;
  }

  /** The immediate as an index, for code that has been validated. */
  public int index() {
    return (int) immediate;
  }

  /** The result of a block, loop or if; null if it has none. */
  public @Nullable ValueType blockType() {
    return blockType;
  }

  /** The labels of a {@code br_table}; the last is its default. */
  public int[] labels() {
    return labels;
  }

  private void readBlockType() {
    int code = in.u8();
    boolean empty = code == EMPTY_BLOCK_TYPE || (code == 0 && dialect.acceptsLooseEncodings());
    blockType = empty ? null : in.valueType(code);
  }

  private void readLabels() {
    labels = new int[in.count(dialect.legacyLimit(LegacyRules.VECTOR_LENGTH), "labels") + 1];
    for (int i = 0; i < labels.length; i++) {
      labels[i] = in.index(Integer.MAX_VALUE, "label");
    }
  }

  private void readMemoryArgument(MemoryOp op) {
    long alignment = dialect == Dialect.LEGACY_FIRST_PASS ? in.u8() : in.u32();
    if (alignment > Integer.numberOfTrailingZeros(op.bytes())) {
      throw in.invalid("an alignment is larger than the access");
    }
    immediate = in.u32();
  }
}
