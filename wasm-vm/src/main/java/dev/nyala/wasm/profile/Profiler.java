package dev.nyala.wasm.profile;

import dev.nyala.wasm.binary.BasicBlocks;
import dev.nyala.wasm.profile.CallTree.Kind;
import dev.nyala.wasm.profile.CallTree.Label;
import dev.nyala.wasm.runtime.Probe;
import java.util.HashMap;
import java.util.Map;

/**
 * Counts one run of a module. A block counts whole once it has begun, so a trap in the middle of
 * one adds the few instructions after it.
 */
public final class Profiler implements Probe {
  /** Recursion can make a new path of each call. Further paths count as the one that they leave. */
  public static final int MAX_PATHS = 50_000;

  /** Deeper calls count as their caller, so that whoever walks a tree may recurse. */
  static final int MAX_DEPTH = 256;

  /** A node, with its callees by their functions' numbers. */
  private record Path(CallTree node, Map<Integer, Path> callees) {
    Path(CallTree node) {
      this(node, new HashMap<>());
    }
  }

  private final ModuleMap map;
  private final BasicBlocks blocks;
  private final long[] runs;

  /** The running functions from 1 on, each deeper than the last. */
  private final Path[] stack = new Path[MAX_DEPTH + 1];

  private boolean hasBegun;
  private int outerDepth;
  private int paths;

  /** The run's functions go under {@code top}, and have its owner. */
  public Profiler(ModuleMap map, Label top) {
    this.map = map;
    blocks = map.blocks();
    runs = new long[blocks.size()];
    stack[0] = new Path(new CallTree(top));
    stack[0].node().calls = 1;
  }

  @Override
  public void onBlock(int number, int depth) {
    if (!hasBegun) {
      hasBegun = true;
      outerDepth = depth + 1;
    }
    runs[number]++;
    BasicBlocks.Block block = blocks.get(number);
    int level = outerDepth - depth;
    if (block.isEntry() && level <= MAX_DEPTH) {
      stack[level] = enter(stack[level - 1], block.function());
    }
    stack[Math.min(level, MAX_DEPTH)].node().instructions += block.instructions();
  }

  private Path enter(Path caller, int function) {
    Path callee = caller.callees().get(function);
    if (callee == null) {
      if (paths == MAX_PATHS) {
        return caller;
      }
      paths++;
      Kind kind = map.module().isImported(function) ? Kind.HOST_FUNCTION : Kind.FUNCTION;
      var label = new Label(kind, calls().label().owner(), map.nameOf(function));
      callee = new Path(caller.node().child(label));
      caller.callees().put(function, callee);
    }
    callee.node().calls++;
    return callee;
  }

  public CallTree calls() {
    return stack[0].node();
  }

  /** Which blocks have run so far, and how often. */
  public Coverage coverage() {
    return Coverage.of(map, runs);
  }
}
