package dev.nyala.wasm.binary;

import java.util.HashMap;
import java.util.Map;

/** Collects names for stack traces from the exports, the imports and the "name" section. */
final class FunctionNames {
  private static final int FUNCTIONS_SUBSECTION = 1;

  private FunctionNames() {}

  static Map<Integer, String> of(WasmModule module) {
    var names = new HashMap<Integer, String>();
    module.exportedFunctions.forEach((name, function) -> names.put(function, name));
    for (int function = 0; function < module.imports.size(); function++) {
      names.put(function, module.imports.get(function).name());
    }
    try {
      readSection(new Input(module.bytes, module.namesStart, module.namesEnd), names);
      return names;
    } catch (InvalidModuleException damaged) {
      // Validation never looks inside this section, so it may hold anything.
      return names;
    }
  }

  private static void readSection(Input in, Map<Integer, String> names) {
    while (in.hasMore()) {
      int id = in.u8();
      Input subsection = in.slice(in.u32());
      if (id == FUNCTIONS_SUBSECTION) {
        for (long count = subsection.u32(); count > 0; count--) {
          names.put((int) subsection.u32(), subsection.name(Long.MAX_VALUE));
        }
      }
    }
  }
}
