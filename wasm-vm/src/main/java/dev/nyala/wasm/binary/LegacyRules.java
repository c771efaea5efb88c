package dev.nyala.wasm.binary;

import dev.nyala.wasm.binary.WasmModule.Body;
import dev.nyala.wasm.binary.WasmModule.Data;
import dev.nyala.wasm.binary.WasmModule.Global;

/** The fixed limits that hold before CONFIGURABLE_WASM_LIMITS2. All are inclusive. */
final class LegacyRules {
  // Enforced while parsing.
  static final int VECTOR_LENGTH = 8191;
  static final int FUNCTIONS = 1023;
  static final int LOCAL_RUNS = 1023;
  static final int LOCALS = 2048;
  static final int CUSTOM_BYTES = 65_535;
  private static final long CODE_BYTES = 20L * 1024 * 1024 - 1;
  private static final long ANY = Long.MAX_VALUE;
  static final ModuleLimits PARSING_LIMITS =
      new ModuleLimits(ANY, ANY, VECTOR_LENGTH, ANY, ANY, ANY, VECTOR_LENGTH, ANY, CODE_BYTES, ANY);

  // Checked once the whole module has parsed, and reported with another error code.
  private static final int PAGES = 528;
  private static final int INITIALISED_BYTES = 65_536;
  private static final int TABLE_ELEMENTS = 1024;
  private static final int MUTABLE_GLOBAL_BYTES = 1024;
  private static final int FRAME_BYTES = 8192;
  private static final long MEMORY_OFFSET = PAGES * 65_536L - 1;
  private static final int NESTING = 1023;

  private LegacyRules() {}

  static void checkConstraints(WasmModule module) {
    atMost(module.memory == null ? 0 : module.memory.initial(), PAGES, "pages of memory");
    atMost(module.table == null ? 0 : module.table.initial(), TABLE_ELEMENTS, "table elements");
    for (Data data : module.data) {
      atMost(data.address() + data.length(), INITIALISED_BYTES, "bytes of initialised memory");
    }
    long globalBytes = 0;
    for (Global global : module.globals) {
      globalBytes += global.mutable() ? global.type().bytes() : 0;
    }
    atMost(globalBytes, MUTABLE_GLOBAL_BYTES, "bytes of mutable globals");
    for (int function = module.imports.size(); function < module.functions.size(); function++) {
      checkFrame(module, function);
    }
    for (Body body : module.bodies) {
      checkOffsets(module.instructions(body));
    }
  }

  private static void checkFrame(WasmModule module, int function) {
    long bytes = module.bodies.isEmpty() ? 0 : module.body(function).locals().declaredBytes();
    for (ValueType parameter : module.functionType(function).parameters()) {
      bytes += parameter.bytes();
    }
    atMost(bytes, FRAME_BYTES, "bytes of parameters and locals");
  }

  private static void checkOffsets(Instructions code) {
    while (code.hasMore()) {
      if (MemoryOp.covers(code.next())) {
        atMost(code.immediate(), MEMORY_OFFSET, "bytes of offset in a load or store");
      }
    }
  }

  /**
   * nodeos's count is not quite the depth: it runs on from one function to the next, 'else' adds
   * one that no 'end' takes back, and an 'end' at zero adds one too.
   */
  static void checkNesting(WasmModule module) {
    int count = 0;
    for (Body body : module.bodies) {
      for (Instructions code = module.instructions(body); code.hasMore(); ) {
        switch (code.next()) {
          case Opcodes.BLOCK, Opcodes.LOOP, Opcodes.IF, Opcodes.ELSE -> count++;
          case Opcodes.END -> count += count > 0 ? -1 : 1;
          default -> {}
        }
        atMost(count, NESTING, "nested blocks and 'else' branches");
      }
    }
  }

  private static void atMost(long value, long limit, String what) {
    if (value > limit) {
      throw new InvalidModuleException(
          InvalidModuleException.Kind.LEGACY_CONSTRAINT,
          value + " " + what + " are over the limit of " + limit);
    }
  }
}
