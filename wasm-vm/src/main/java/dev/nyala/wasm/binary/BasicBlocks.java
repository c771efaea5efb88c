package dev.nyala.wasm.binary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * A module's code, cut into blocks that run from their first instruction to their last. A call ends
 * a block, since it may never return. Blocks are numbered in the order of their positions, and each
 * imported function has an empty one, whose number is the function's own.
 */
public final class BasicBlocks {
  /** The number of a block that is not there. */
  public static final int NONE = -1;

  /**
   * One block.
   *
   * @param start the position of its first instruction in the module
   * @param instructions how many it has that {@linkplain #isCounted count}
   * @param isEntry whether its function begins with it, so that it runs once for each call
   */
  public record Block(int function, int start, int end, int instructions, boolean isEntry) {}

  private final WasmModule module;
  private final List<Block> blocks = new ArrayList<>();
  private final int[] starts;

  public BasicBlocks(WasmModule module) {
    this.module = module;
    for (int function = 0; function < module.functionCount(); function++) {
      if (module.isImported(function)) {
        blocks.add(new Block(function, 0, 0, 0, true));
      } else {
        cut(function);
      }
    }
    starts = blocks.stream().mapToInt(Block::start).toArray();
  }

  public int size() {
    return blocks.size();
  }

  public Block get(int number) {
    return blocks.get(number);
  }

  /** The number of the block that begins at a position, or {@link #NONE}. */
  public int startingAt(int position) {
    return Math.max(NONE, Arrays.binarySearch(starts, position));
  }

  /** Gives the position of each of a block's instructions that count. */
  public void forEachInstruction(Block block, IntConsumer action) {
    var code =
        new Instructions(new Input(module.bytes, block.start(), block.end()), Dialect.DEPLOYED);
    while (code.hasMore()) {
      int position = code.position();
      if (isCounted(code.next())) {
        action.accept(position);
      }
    }
  }

  /** The others only give the code its structure, and do nothing. */
  private static boolean isCounted(int opcode) {
    return switch (opcode) {
      case Opcodes.BLOCK, Opcodes.LOOP, Opcodes.ELSE, Opcodes.END -> false;
      default -> true;
    };
  }

  private void cut(int function) {
    WasmModule.Body body = module.body(function);
    Instructions code = module.instructions(body);
    int start = body.start();
    int count = 0;
    while (code.hasMore()) {
      int opcode = code.next();
      count += isCounted(opcode) ? 1 : 0;
      if (endsBlock(opcode)) {
        boolean isEntry = start == body.start();
        if (count > 0 || isEntry) {
          blocks.add(new Block(function, start, code.position(), count, isEntry));
        }
        if (neverFallsThrough(opcode)) {
          var _ = code.skipDeadCode();
        }
        start = code.position();
        count = 0;
      }
    }
  }

  private static boolean endsBlock(int opcode) {
    return switch (opcode) {
      case Opcodes.LOOP,
          Opcodes.IF,
          Opcodes.ELSE,
          Opcodes.END,
          Opcodes.BR_IF,
          Opcodes.CALL,
          Opcodes.CALL_INDIRECT ->
          true;
      default -> neverFallsThrough(opcode);
    };
  }

  private static boolean neverFallsThrough(int opcode) {
    return switch (opcode) {
      case Opcodes.BR, Opcodes.BR_TABLE, Opcodes.RETURN, Opcodes.UNREACHABLE -> true;
      default -> false;
    };
  }
}
