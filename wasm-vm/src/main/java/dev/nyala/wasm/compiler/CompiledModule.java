package dev.nyala.wasm.compiler;

import static java.util.Objects.requireNonNull;

import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.Trap;
import dev.nyala.wasm.WasmExit;
import dev.nyala.wasm.binary.WasmModule;
import dev.nyala.wasm.binary.WasmModule.Bounds;
import dev.nyala.wasm.binary.WasmModule.Data;
import dev.nyala.wasm.debug.Symbols;
import dev.nyala.wasm.profile.ModuleMap;
import dev.nyala.wasm.runtime.EntryPoints;
import dev.nyala.wasm.runtime.Machine;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A module that is ready to run. A function is compiled when it is first called, unless {@link
 * #compileAll} came before. It holds no state of a run, so threads may share it.
 */
public final class CompiledModule {
  /** A class loader of its own, and the first stretch of its table. */
  private static final int LOADER_BYTES = 16 << 10;

  /** A position that lies before all code. */
  private static final int UNKNOWN = -1;

  private final WasmModule module;
  private final Layout layout;
  private final ModuleLoader loader;
  private final FunctionTable table;
  private final Data[] data;
  private final long parsedFootprint;
  private final EntryPoints entryPoints;
  private @Nullable Symbols symbols;

  /** With {@code splitAll}, every function is treated as if it were too large for one method. */
  CompiledModule(
      WasmModule module,
      Linker linker,
      Compilations compilations,
      Instrumentation instrumentation,
      boolean splitAll) {
    this.module = module;
    this.layout = new Layout(module, instrumentation);
    this.loader = new ModuleLoader(layout, linker.link(module), compilations, splitAll);
    this.table = new FunctionTable(module, loader);
    this.data = module.data().toArray(new Data[0]);
    this.parsedFootprint = LOADER_BYTES + module.footprint();
    this.entryPoints = (EntryPoints) loader.instantiate(Names.ENTRY_POINTS, 0);
  }

  /** Links a module; an import that cannot be linked gives an {@code InvalidModuleException}. */
  public static CompiledModule of(WasmModule module, Linker linker, Compilations compilations) {
    return of(module, linker, compilations, Instrumentation.NONE);
  }

  /** The same, for those who look inside it. */
  public static CompiledModule of(
      WasmModule module,
      Linker linker,
      Compilations compilations,
      Instrumentation instrumentation) {
    return new CompiledModule(module, linker, compilations, instrumentation, false);
  }

  /** About how much memory it takes, in the heap and outside it. That grows as it is compiled. */
  public long footprint() {
    return parsedFootprint + loader.footprint();
  }

  /** Compiles whatever is left, so that no later run spends its time on that. */
  public void compileAll() {
    for (int function = 0; function < module.functionCount(); function++) {
      loader.load(Names.FUNCTION, function);
    }
    for (int signature = 0; signature < loader.signatureCount(); signature++) {
      loader.load(Names.SIGNATURE, signature);
    }
    table.loadAll();
  }

  /**
   * Runs a fresh instance: its start function, then {@code apply}. Whatever a host function or the
   * deadline throws comes out unchanged.
   *
   * @throws Trap if the module traps
   */
  public void apply(Machine machine, Invocation call) {
    if (!table.segmentsFit()) {
      throw new Trap(Trap.Kind.ELEMENTS_OUT_OF_RANGE);
    }
    machine.begin(table, layout.initialGlobals(), call.context(), call.deadline());
    try {
      machine.stackPointer = layout.initialStackPointer();
      initialise(machine.memory(), call.limits().pages());
      int depth = (int) call.limits().callDepth();
      entryPoints.run(call.receiver(), call.account(), call.action(), machine, depth);
    } catch (WasmExit exit) {
      // The module asked to stop here, which is a success.
    } finally {
      machine.end();
    }
  }

  private void initialise(LinearMemory memory, long pageLimit) {
    Bounds bounds = module.memory();
    if (bounds == null) {
      memory.resetToAbsent();
      return;
    }
    if (bounds.initial() > pageLimit) {
      throw new Trap(Trap.Kind.INITIAL_MEMORY);
    }
    memory.reset((int) bounds.initial(), (int) Math.min(bounds.maximum(), pageLimit));
    for (Data segment : data) {
      if (segment.address() + segment.length() > memory.size()) {
        throw new Trap(Trap.Kind.DATA_OUT_OF_RANGE);
      }
      memory.write((int) segment.address(), module.bytes(), segment.start(), segment.length());
    }
  }

  /** Its names and source lines, which are read when they are first asked for. */
  public synchronized Symbols symbols() {
    if (symbols == null) {
      symbols = new Symbols(module);
    }
    return symbols;
  }

  /** What a {@code Profiler} needs to follow it. The module must have been compiled with probes. */
  public ModuleMap map() {
    return new ModuleMap(
        module, requireNonNull(layout.probed(), "the module has no probes"), symbols());
  }

  /**
   * The module's functions that were running when {@code site} was created, innermost first. Each
   * is given as its index, followed by its name if the module has one for it. With {@link
   * Instrumentation#POSITIONS} and DWARF, each has its source line, and inlined ones are there too.
   *
   * @param site a {@link Trap}, or a machine's {@link Machine#failureSite}
   */
  public List<String> stackTrace(Throwable site) {
    var frames = new ArrayList<String>();
    int position = UNKNOWN;
    for (StackTraceElement frame : site.getStackTrace()) {
      String className = frame.getClassName();
      if (!className.startsWith(Names.PREFIX)) {
        continue;
      }
      int number = Names.numberOf(className);
      int distance = frame.getLineNumber() - 1;
      if (Names.kindOf(className) == Names.PIECE && distance >= 0) {
        // The function's own frame comes next.
        position = loader.positionOfPiece(number) + distance;
      } else if (Names.kindOf(className) == Names.FUNCTION) {
        describe(number, distance >= 0 ? module.body(number).start() + distance : position, frames);
        position = UNKNOWN;
      }
    }
    return frames;
  }

  private void describe(int function, int position, List<String> frames) {
    String name = symbols().nameOf(function);
    String own = "function " + function + (name == null ? "" : " " + name);
    for (Symbols.Frame frame : symbols().framesAt(position)) {
      frames.add(
          (frame.inlined() == null ? own : "inlined " + frame.inlined())
              + (frame.line() == null ? "" : " (" + frame.line() + ")"));
    }
  }
}
