package dev.nyala.wasm.compiler;

import dev.nyala.wasm.Trap;
import dev.nyala.wasm.binary.WasmModule;
import dev.nyala.wasm.binary.WasmModule.Bounds;
import dev.nyala.wasm.binary.WasmModule.Elements;
import dev.nyala.wasm.runtime.Program;
import dev.nyala.wasm.runtime.SplitFunction;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A module's table. No instruction can change it, so all runs share it. */
final class FunctionTable implements Program {
  private final ModuleLoader loader;
  private final int[] functions;

  // Filled on demand. A race is harmless: the objects have no state.
  private final @Nullable Object[] elements;
  private final boolean segmentsFit;

  FunctionTable(WasmModule module, ModuleLoader loader) {
    this.loader = loader;
    long used = 0;
    for (Elements segment : module.elements()) {
      used = Math.max(used, segment.offset() + segment.functions().size());
    }
    Bounds bounds = module.table();
    segmentsFit = bounds == null || used <= bounds.initial();
    functions = new int[segmentsFit ? Math.toIntExact(used) : 0];
    elements = new Object[functions.length];
    Arrays.fill(functions, WasmModule.NO_FUNCTION);
    if (segmentsFit) {
      module.elements().forEach(this::place);
    }
  }

  private void place(Elements segment) {
    int slot = (int) segment.offset();
    for (int function : segment.functions()) {
      functions[slot++] = function;
    }
  }

  boolean segmentsFit() {
    return segmentsFit;
  }

  void loadAll() {
    for (int slot = 0; slot < functions.length; slot++) {
      if (functions[slot] != WasmModule.NO_FUNCTION) {
        load(slot);
      }
    }
  }

  @Override
  public Object element(int slot) {
    Object element = slot >= 0 && slot < elements.length ? elements[slot] : null;
    return element != null ? element : load(slot);
  }

  private Object load(int slot) {
    if (slot < 0 || slot >= functions.length || functions[slot] == WasmModule.NO_FUNCTION) {
      throw new Trap(Trap.Kind.UNDEFINED_ELEMENT);
    }
    Object element = loader.instantiate(Names.TABLE_ELEMENT, functions[slot]);
    elements[slot] = element;
    return element;
  }

  @Override
  public SplitFunction splitFunction(int function) {
    return loader.splitFunction(function);
  }
}
