package dev.nyala.wasm.compiler;

import dev.nyala.wasm.HostImport;
import dev.nyala.wasm.binary.BasicBlocks;
import dev.nyala.wasm.binary.WasmModule;
import dev.nyala.wasm.binary.WasmModule.Body;
import dev.nyala.wasm.runtime.Piece;
import dev.nyala.wasm.runtime.SplitFunction;
import java.lang.classfile.CodeBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Generates a module's classes, each when the JVM first asks for it: an action uses a small part of
 * a large contract. All of them are unloaded when this loader is no longer reachable.
 */
final class ModuleLoader extends ClassLoader {
  /** What the JVM keeps for a class beyond its code, in the heap and outside it. */
  private static final int CLASS_OVERHEAD_BYTES = 2_048;

  /** A class file, its parsed form, the profile and the machine code, against the file alone. */
  private static final int BYTES_PER_CLASS_BYTE = 8;

  private final Layout layout;
  private final List<HostImport> imports;
  private final Compilations compilations;
  private final boolean splitAll;

  private final Map<Integer, SplitFunction> splitFunctions = new ConcurrentHashMap<>();
  private final AtomicLong footprint = new AtomicLong();
  private final List<Integer> piecePositions = new ArrayList<>();

  ModuleLoader(
      Layout layout, List<HostImport> imports, Compilations compilations, boolean splitAll) {
    super(ModuleLoader.class.getClassLoader());
    this.layout = layout;
    this.imports = imports;
    this.compilations = compilations;
    this.splitAll = splitAll;
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!name.startsWith(Names.PREFIX)) {
      return super.loadClass(name, resolve);
    }
    if (findLoadedClass(name) == null) {
      char kind = Names.kindOf(name);
      int number = Names.numberOf(name);
      compilations.perform(
          kind == Names.FUNCTION ? number : WasmModule.NO_FUNCTION,
          () -> define(name, generate(kind, number)));
    }
    return findLoadedClass(name);
  }

  private void define(String name, byte[] bytes) {
    defineClass(name, bytes, 0, bytes.length);
    footprint.addAndGet(CLASS_OVERHEAD_BYTES + (long) BYTES_PER_CLASS_BYTE * bytes.length);
  }

  /** About how much memory the classes so far take. */
  long footprint() {
    return footprint.get();
  }

  private byte[] generate(char kind, int number) {
    return switch (kind) {
      case Names.FUNCTION -> function(number);
      case Names.SIGNATURE -> Classes.signature(layout.signatureWithId(number));
      case Names.TABLE_ELEMENT -> Classes.tableElement(number, layout.signatureOf(number));
      case Names.ENTRY_POINTS -> Classes.entryPoints(layout);
      default -> throw new IllegalArgumentException("No generated class is of kind " + kind);
    };
  }

  private byte[] function(int function) {
    Signature signature = layout.signatureOf(function);
    if (layout.module().isImported(function)) {
      int block = layout.probed() == null ? BasicBlocks.NONE : function;
      return Classes.function(
          function,
          signature,
          code -> ImportBridge.write(code, signature, imports.get(function), block));
    }
    Body body = layout.module().body(function);
    var locals = new UsedLocals(layout.module(), body);
    if (splitAll) {
      return split(function, signature, body, locals);
    }
    try {
      return Classes.function(
          function, signature, code -> MethodFrame.translate(code, layout, body, locals));
    } catch (MethodFrame.TooLarge e) {
      return split(function, signature, body, locals);
    }
  }

  private byte[] split(int function, Signature signature, Body body, UsedLocals locals) {
    splitFunctions.put(function, HeapFrame.translate(layout, body, locals, this::piece));
    return Classes.function(
        function, signature, code -> Classes.startPieces(code, function, signature));
  }

  private Piece piece(int position, Consumer<CodeBuilder> body) {
    int number = piecePositions.size();
    piecePositions.add(position);
    define(Names.className(Names.PIECE, number), Classes.piece(number, body));
    return (Piece) instantiate(Names.PIECE, number);
  }

  /** Where in the module a piece's first instruction lies. */
  synchronized int positionOfPiece(int number) {
    return piecePositions.get(number);
  }

  SplitFunction splitFunction(int function) {
    return Objects.requireNonNull(splitFunctions.get(function));
  }

  /** Generates, verifies and initialises a class now. */
  Class<?> load(char kind, int number) {
    try {
      return Class.forName(Names.className(kind, number), true, this);
    } catch (ClassNotFoundException e) {
      throw new LinkageError("A generated class is missing", e);
    }
  }

  Object instantiate(char kind, int number) {
    try {
      return load(kind, number).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("A generated class cannot be instantiated", e);
    }
  }

  /** The signatures that the functions generated so far use. */
  synchronized int signatureCount() {
    return layout.signatureCount();
  }
}
