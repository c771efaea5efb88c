package dev.nyala.wasm.binary;

import java.util.Map;
import java.util.TreeMap;

/** Where a valid module's code and custom sections lie. Only a debugger needs to know. */
public final class Sections {
  private static final int HEADER_BYTES = 8;
  private static final int CUSTOM = 0;
  private static final int CODE = 10;

  private final Map<String, Input> custom = new TreeMap<>();
  private int codeStart;

  public Sections(WasmModule module) {
    var in = new Input(module.bytes, HEADER_BYTES, module.bytes.length);
    while (in.hasMore()) {
      int id = in.u8();
      Input section = in.slice(in.u32());
      if (id == CODE) {
        codeStart = section.position();
      } else if (id == CUSTOM) {
        String name = section.name(Long.MAX_VALUE);
        custom.put(name, section.from(0));
      }
    }
  }

  /** The position of the code section's content, from which DWARF counts its addresses. */
  public int codeStart() {
    return codeStart;
  }

  /** A new cursor over a custom section, which is empty if the module has none of that name. */
  public Input custom(String name) {
    Input section = custom.get(name);
    return section == null ? new Input(new byte[0], 0, 0) : section.from(0);
  }
}
