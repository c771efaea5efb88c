package dev.nyala.wasm.compiler;

import dev.nyala.wasm.runtime.SplitFunction;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.constant.MethodTypeDesc;
import java.util.ArrayList;
import java.util.List;

/**
 * Turns blocks and branches into labels and jumps. The value that a branch carries goes through one
 * variable, whatever its target, so that no branch needs code of its own for each target.
 */
final class ControlFlow {
  private static final int NO_LABEL = -1;

  private static final class Block {
    final TypeKind result;
    final int height;
    final boolean isLoop;
    int label = NO_LABEL;
    int elseLabel = NO_LABEL;

    Block(TypeKind result, int height, boolean isLoop) {
      this.result = result;
      this.height = height;
      this.isLoop = isLoop;
    }

    TypeKind carried() {
      return isLoop ? TypeKind.VOID : result;
    }
  }

  private final Frame frame;
  private final Operands operands;
  private final int carrier;
  private final List<Block> blocks = new ArrayList<>();
  private int labelCount = SplitFunction.START + 1;
  private boolean reachable = true;

  ControlFlow(Frame frame, Operands operands, int carrier, TypeKind result) {
    this.frame = frame;
    this.operands = operands;
    this.carrier = carrier;
    blocks.add(new Block(result, 0, false));
  }

  boolean isReachable() {
    return reachable;
  }

  int labelCount() {
    return labelCount;
  }

  void beginBlock(TypeKind result) {
    open(result, false);
  }

  void beginLoop(TypeKind result) {
    frame.bind(labelOf(open(result, true)));
    frame.out().spend();
    frame.out().clearSteps();
  }

  void beginIf(Condition condition, TypeKind result) {
    operands.takeAlone(condition.arity());
    Block block = open(result, false);
    block.elseLabel = labelCount++;
    condition.negate().jump(frame.out(), frame.target(block.elseLabel));
  }

  private Block open(TypeKind result, boolean isLoop) {
    operands.spill();
    var block = new Block(result, operands.height(), isLoop);
    blocks.add(block);
    return block;
  }

  void beginElse() {
    if (reachable) {
      branch(0);
    }
    Block block = blocks.getLast();
    resumeAt(block.elseLabel, block);
    block.elseLabel = NO_LABEL;
  }

  void end() {
    Block block = blocks.getLast();
    if (block.elseLabel != NO_LABEL) {
      resumeAt(block.elseLabel, block);
    }
    if (block.label != NO_LABEL && !block.isLoop) {
      if (reachable) {
        carry(block.result);
      }
      resumeAt(block.label, block);
      if (block.result != TypeKind.VOID) {
        frame.load(carrier, block.result);
        operands.push(block.result);
      }
    }
    if (blocks.size() == 1 && reachable) {
      exit();
    }
    blocks.removeLast();
  }

  private void resumeAt(int label, Block block) {
    operands.truncate(block.height);
    frame.bind(label);
    reachable = true;
  }

  void branch(int depth) {
    Block target = blockAt(depth);
    carry(target.carried());
    frame.out().jump(Opcode.GOTO, frame.target(labelOf(target)));
    reachable = false;
  }

  void branchIf(Condition condition, int depth) {
    Block target = blockAt(depth);
    copyToCarrier(target.carried(), condition.arity());
    operands.takeAlone(condition.arity());
    condition.jump(frame.out(), frame.target(labelOf(target)));
  }

  void branchTable(int[] depths) {
    int[] labels = new int[depths.length];
    for (int i = 0; i < labels.length; i++) {
      labels[i] = labelOf(blockAt(depths[i]));
    }
    copyToCarrier(blockAt(depths[0]).carried(), 1);
    operands.takeAlone(1);
    frame.branchTable(labels);
    reachable = false;
  }

  void exit() {
    TypeKind result = blocks.getFirst().result;
    operands.take(result == TypeKind.VOID ? 0 : 1);
    frame.exit(result);
    reachable = false;
  }

  void trap() {
    frame.out().invokeStatic(Names.MACHINE, "unreachable", MethodTypeDesc.of(Names.TRAP));
    frame.out().reserve(1).athrow();
    reachable = false;
  }

  /** Leaves the current method for a label that the caller will bind in the next one. */
  int jumpToNewLabel() {
    operands.spill();
    frame.out().endStraightCode();
    frame.out().jump(Opcode.GOTO, frame.target(labelCount));
    return labelCount++;
  }

  /** Moves the top operand, if one is carried, to the carrier, and empties the JVM's stack. */
  private void carry(TypeKind kind) {
    if (kind != TypeKind.VOID) {
      operands.take(1);
      frame.store(carrier, kind);
    }
    operands.spill();
  }

  private void copyToCarrier(TypeKind kind, int operandsAbove) {
    if (kind != TypeKind.VOID) {
      operands.spill();
      frame.load(operands.variableAt(operands.height() - 1 - operandsAbove), kind);
      frame.store(carrier, kind);
    }
  }

  private Block blockAt(int depth) {
    return blocks.get(blocks.size() - 1 - depth);
  }

  private int labelOf(Block block) {
    if (block.label == NO_LABEL) {
      block.label = labelCount++;
    }
    return block.label;
  }
}
