package dev.nyala.wasm.profile;

import static java.util.Objects.requireNonNullElse;

import dev.nyala.wasm.binary.BasicBlocks;
import dev.nyala.wasm.binary.WasmModule;
import dev.nyala.wasm.debug.Symbols;

/** All that a module's counts are read by. Immutable. */
public record ModuleMap(WasmModule module, BasicBlocks blocks, Symbols symbols) {
  /** A function's name, or else its number as disassemblers show it. */
  String nameOf(int function) {
    return requireNonNullElse(symbols.nameOf(function), "function " + function);
  }
}
