package dev.nyala.wasm.compiler;

import dev.nyala.wasm.HostImport;
import dev.nyala.wasm.binary.WasmModule.Body;
import dev.nyala.wasm.runtime.Piece;
import dev.nyala.wasm.runtime.SplitFunction;
import java.lang.classfile.CodeBuilder;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Generates a module's classes, each when the JVM first asks for it: an action uses a small part of
 * a large contract. All of them are unloaded when this loader is no longer reachable.
 */
final class ModuleLoader extends ClassLoader {
  private final Layout layout;
  private final List<HostImport> imports;
  private final boolean splitAll;

  private final Map<Integer, SplitFunction> splitFunctions = new ConcurrentHashMap<>();
  private int pieceCount;

  ModuleLoader(Layout layout, List<HostImport> imports, boolean splitAll) {
    super(ModuleLoader.class.getClassLoader());
    this.layout = layout;
    this.imports = imports;
    this.splitAll = splitAll;
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!name.startsWith(Names.PREFIX)) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    return loaded != null
        ? loaded
        : define(name, generate(Names.kindOf(name), Names.numberOf(name)));
  }

  private Class<?> define(String name, byte[] bytes) {
    return defineClass(name, bytes, 0, bytes.length);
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
      return Classes.function(
          function, signature, code -> ImportBridge.write(code, signature, imports.get(function)));
    }
    Body body = layout.module().body(function);
    if (splitAll) {
      return split(function, signature, body);
    }
    try {
      return Classes.function(
          function, signature, code -> MethodFrame.translate(code, layout, body));
    } catch (MethodFrame.TooLarge e) {
      return split(function, signature, body);
    }
  }

  private byte[] split(int function, Signature signature, Body body) {
    splitFunctions.put(function, HeapFrame.translate(layout, body, this::piece));
    return Classes.function(
        function,
        signature,
        code -> Classes.startPieces(code, function, signature, Translator.cost(body)));
  }

  private Piece piece(Consumer<CodeBuilder> body) {
    int number = pieceCount++;
    define(Names.className(Names.PIECE, number), Classes.piece(number, body));
    return (Piece) instantiate(Names.PIECE, number);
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
