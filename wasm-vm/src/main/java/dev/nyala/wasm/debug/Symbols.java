package dev.nyala.wasm.debug;

import dev.nyala.wasm.binary.InvalidModuleException;
import dev.nyala.wasm.binary.Sections;
import dev.nyala.wasm.binary.WasmModule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a module tells about its own source. Validation never looks at that part of a module, so it
 * may hold anything: DWARF that is damaged counts up to the damage.
 */
public final class Symbols {
  /**
   * A function of the source, and where it has come to.
   *
   * @param inlined the function's name, if the compiler put its code into the next frame's
   * @param line null if unknown
   */
  public record Frame(@Nullable String inlined, @Nullable SourceLine line) {}

  private final Map<Integer, String> names = new HashMap<>();
  private final int codeStart;
  private final LineTable lines = new LineTable();
  private final InlinedCalls calls = new InlinedCalls();

  public Symbols(WasmModule module) {
    module.functionNames().forEach((function, name) -> names.put(function, Dwarf.printable(name)));
    var sections = new Sections(module);
    codeStart = sections.codeStart();
    try {
      new DebugEntries(new Dwarf(sections), lines, calls).read();
    } catch (InvalidModuleException damaged) {
      // What came before it stays.
    }
  }

  /** Null if the module has no name for it. */
  public @Nullable String nameOf(int function) {
    return names.get(function);
  }

  /**
   * The source's functions at an instruction, innermost first. The last one is the module's own
   * function, and the others were inlined.
   */
  public List<Frame> framesAt(int position) {
    int address = position - codeStart;
    var frames = new ArrayList<Frame>();
    SourceLine line = lines.at(address);
    for (InlinedCalls.Call call = calls.at(address); call != null; call = call.caller()) {
      frames.add(new Frame(calls.nameOf(call), line));
      line = call.site();
    }
    frames.add(new Frame(null, line));
    return frames;
  }
}
