package dev.nyala.wasm.binary;

import java.io.ByteArrayOutputStream;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Where a valid module's code and custom sections lie. Only a debugger needs to know. */
public final class Sections {
  private static final int HEADER_BYTES = 8;
  private static final int CUSTOM = 0;
  private static final int CODE = 10;

  /** One with its head lies from {@code start} to {@code end}. Only a custom one has a name. */
  private record Section(int id, String name, Input content, int start, int end) {}

  private final Map<String, Input> custom = new TreeMap<>();
  private int codeStart;

  public Sections(WasmModule module) {
    forEach(
        module,
        section -> {
          if (section.id() == CODE) {
            codeStart = section.content().position();
          } else if (section.id() == CUSTOM) {
            custom.put(section.name(), section.content());
          }
        });
  }

  /** The module's encoding without its {@code .debug_} sections. */
  public static byte[] withoutDwarf(WasmModule module) {
    var kept = new ByteArrayOutputStream();
    kept.write(module.bytes, 0, HEADER_BYTES);
    forEach(
        module,
        section -> {
          if (!section.name().startsWith(".debug_")) {
            kept.write(module.bytes, section.start(), section.end() - section.start());
          }
        });
    return kept.toByteArray();
  }

  private static void forEach(WasmModule module, Consumer<Section> action) {
    var in = new Input(module.bytes, HEADER_BYTES, module.bytes.length);
    while (in.hasMore()) {
      int start = in.position();
      int id = in.u8();
      Input content = in.slice(in.u32());
      String name = id == CUSTOM ? content.name(Long.MAX_VALUE) : "";
      action.accept(new Section(id, name, content, start, in.position()));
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
