package dev.nyala.wasm.binary;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The operand types and open blocks at one point of a function, and the frame size they add up to.
 * An operand's type is null where unreachable code leaves it open.
 */
final class TypeStack {
  /** An open block; the function's body is the outermost. */
  static final class Block {
    final int opcode;
    final @Nullable ValueType result;
    private final int height;
    private boolean unreachable;

    private Block(int opcode, @Nullable ValueType result, int height) {
      this.opcode = opcode;
      this.result = result;
      this.height = height;
    }

    /** What a branch to this block carries. */
    @Nullable ValueType labelType() {
      return opcode == Opcodes.LOOP ? null : result;
    }
  }

  private final Input in;
  private final long frameLimit;
  private final List<@Nullable ValueType> operands = new ArrayList<>();
  private final List<Block> blocks = new ArrayList<>();
  private long frameBytes;

  // nodeos stops counting frame bytes at each jump, and resumes once for each block that ends
  // unreachable. So operands that a jump discards stay counted, and two jumps in a row end the
  // counting for good. Both decide which contracts are valid.
  private int countingPauses;

  TypeStack(Input in, long localBytes, long frameLimit) {
    this.in = in;
    this.frameLimit = frameLimit;
    this.frameBytes = localBytes;
  }

  int depth() {
    return blocks.size();
  }

  Block block(long label) {
    if (label >= blocks.size()) {
      throw in.invalid(
          blocks.isEmpty() ? "code follows the function's end" : "there is no label " + label);
    }
    return blocks.get(blocks.size() - 1 - (int) label);
  }

  void open(int opcode, @Nullable ValueType result) {
    blocks.add(new Block(opcode, result, operands.size()));
  }

  /** Ends the innermost block, taking its result off the stack. */
  Block close() {
    Block block = block(0);
    popIfAny(block.result);
    if (operands.size() > block.height) {
      throw in.invalid("a block ends with unused operands");
    }
    if (block.unreachable) {
      countingPauses--;
    }
    return blocks.removeLast();
  }

  void markUnreachable() {
    Block block = block(0);
    while (operands.size() > block.height) {
      operands.removeLast();
    }
    block.unreachable = true;
    countingPauses++;
  }

  void push(@Nullable ValueType type) {
    operands.add(type);
    if (countingPauses == 0 && type != null) {
      frameBytes = in.atMost(frameBytes + type.bytes(), frameLimit, "bytes of locals and operands");
    }
  }

  void pushIfAny(@Nullable ValueType type) {
    if (type != null) {
      push(type);
    }
  }

  @Nullable ValueType pop() {
    Block block = block(0);
    if (operands.size() == block.height) {
      if (block.unreachable) {
        return null;
      }
      throw in.invalid("an instruction lacks an operand");
    }
    ValueType type = operands.removeLast();
    if (countingPauses == 0 && type != null) {
      frameBytes -= type.bytes();
    }
    return type;
  }

  void pop(ValueType expected) {
    ValueType found = pop();
    if (found != null && found != expected) {
      throw in.mismatch(expected, found);
    }
  }

  void popIfAny(@Nullable ValueType expected) {
    if (expected != null) {
      pop(expected);
    }
  }

  /** Pops a call's arguments, in a time that unreachable code cannot make quadratic. */
  void popAll(List<ValueType> expected) {
    Block block = block(0);
    int last = block.unreachable ? expected.size() - (operands.size() - block.height) : 0;
    for (int i = expected.size() - 1; i >= Math.max(0, last); i--) {
      pop(expected.get(i));
    }
  }
}
