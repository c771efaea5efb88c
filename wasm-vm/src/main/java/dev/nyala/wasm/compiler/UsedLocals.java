package dev.nyala.wasm.compiler;

import dev.nyala.wasm.binary.Instructions;
import dev.nyala.wasm.binary.Locals;
import dev.nyala.wasm.binary.Opcodes;
import dev.nyala.wasm.binary.WasmModule;
import dev.nyala.wasm.binary.WasmModule.Body;
import java.lang.classfile.TypeKind;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Numbers a function's parameters, and then the locals that its code names. A few bytes may declare
 * a billion more, which take no room.
 */
final class UsedLocals {
  /** Up to this many are all taken as used, which saves a pass over the code. */
  private static final int FEW = 64;

  private final Locals declared;
  private final long[] indices;

  UsedLocals(WasmModule module, Body body) {
    declared = body.locals();
    if (declared.count() <= FEW) {
      indices = new long[(int) declared.count()];
      Arrays.setAll(indices, index -> index);
    } else {
      indices = find(module.instructions(body), body.type().parameters().size());
    }
  }

  private static long[] find(Instructions code, int parameters) {
    LongStream.Builder named = LongStream.builder();
    LongStream.range(0, parameters).forEach(named);
    while (code.hasMore()) {
      switch (code.next()) {
        case Opcodes.LOCAL_GET, Opcodes.LOCAL_SET, Opcodes.LOCAL_TEE -> named.add(code.immediate());
        default -> {}
      }
    }
    long[] sorted = named.build().toArray();
    Arrays.sort(sorted);
    int distinct = 0;
    for (long index : sorted) {
      if (distinct == 0 || sorted[distinct - 1] != index) {
        sorted[distinct++] = index;
      }
    }
    return Arrays.copyOf(sorted, distinct);
  }

  int count() {
    return indices.length;
  }

  /** The variable for a local that the code names. */
  int variable(long local) {
    return Arrays.binarySearch(indices, local);
  }

  TypeKind kind(int variable) {
    return Signature.kind(declared.type(indices[variable]));
  }
}
