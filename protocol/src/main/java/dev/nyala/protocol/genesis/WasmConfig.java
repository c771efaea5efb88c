package dev.nyala.protocol.genesis;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** The limits on contracts, which producers may change once CONFIGURABLE_WASM_LIMITS2 is active. */
public record WasmConfig(
    long maxMutableGlobalBytes,
    long maxTableElements,
    long maxSectionElements,
    long maxLinearMemoryInit,
    long maxFuncLocalBytes,
    long maxNestedStructures,
    long maxSymbolBytes,
    long maxModuleBytes,
    long maxCodeBytes,
    long maxPages,
    long maxCallDepth)
    implements Packable {

  public static final WasmConfig DEFAULT =
      new WasmConfig(
          /* maxMutableGlobalBytes= */ 1024,
          /* maxTableElements= */ 1024,
          /* maxSectionElements= */ 8192,
          /* maxLinearMemoryInit= */ 64 * 1024,
          /* maxFuncLocalBytes= */ 8192,
          /* maxNestedStructures= */ 1024,
          /* maxSymbolBytes= */ 8192,
          /* maxModuleBytes= */ 20 * 1024 * 1024,
          /* maxCodeBytes= */ 20 * 1024 * 1024,
          /* maxPages= */ 528,
          /* maxCallDepth= */ 251);

  public static WasmConfig read(ByteReader in) {
    return new WasmConfig(
        in.readUint32(),
        in.readUint32(),
        in.readUint32(),
        in.readUint32(),
        in.readUint32(),
        in.readUint32(),
        in.readUint32(),
        in.readUint32(),
        in.readUint32(),
        in.readUint32(),
        in.readUint32());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(maxMutableGlobalBytes);
    out.writeUint32(maxTableElements);
    out.writeUint32(maxSectionElements);
    out.writeUint32(maxLinearMemoryInit);
    out.writeUint32(maxFuncLocalBytes);
    out.writeUint32(maxNestedStructures);
    out.writeUint32(maxSymbolBytes);
    out.writeUint32(maxModuleBytes);
    out.writeUint32(maxCodeBytes);
    out.writeUint32(maxPages);
    out.writeUint32(maxCallDepth);
  }

  /**
   * Refuses, with {@code ACTION_VALIDATE}, limits too low for any contract that could raise them.
   */
  public void validate() {
    requireAtLeast(4, maxSectionElements, "max_section_elements");
    requireAtLeast(8, maxFuncLocalBytes, "max_func_local_bytes");
    requireAtLeast(1, maxNestedStructures, "max_nested_structures");
    requireAtLeast(32, maxSymbolBytes, "max_symbol_bytes");
    requireAtLeast(256, maxModuleBytes, "max_module_bytes");
    requireAtLeast(32, maxCodeBytes, "max_code_bytes");
    requireAtLeast(1, maxPages, "max_pages");
    requireAtLeast(2, maxCallDepth, "max_call_depth");
  }

  private static void requireAtLeast(long lowest, long value, String name) {
    if (value < lowest) {
      throw ErrorCode.ACTION_VALIDATE.because(name + " is " + value + ", below " + lowest);
    }
  }
}
