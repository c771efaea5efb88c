package dev.nyala.wasm.binary;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A parsed, valid module. Only the parser changes it, and only before it is handed out. */
public final class WasmModule {
  /** The index of a function that is not there. */
  public static final int NO_FUNCTION = -1;

  /** The objects that stand for one entry of a section, and for one item of an entry's list. */
  private static final long ENTRY_BYTES = 160;

  private static final int ITEM_BYTES = 32;

  /** An imported function. */
  public record Import(String module, String name, FunctionType type) {}

  /** The size of a table in elements, or of a memory in pages. */
  public record Bounds(long initial, long maximum) {}

  /** A global; a float's initial value is given as its bits. */
  public record Global(ValueType type, boolean mutable, long initialValue) {}

  /** The code of a function: its instructions lie from {@code start} to {@code end}. */
  public record Body(FunctionType type, Locals locals, int start, int end) {}

  /** Functions that are put in the table, starting at {@code offset}. */
  public record Elements(long offset, List<Integer> functions) {}

  /** Module bytes, from {@code start} on, that are copied into memory at {@code address}. */
  public record Data(long address, int start, int length) {}

  final byte[] bytes;
  final List<FunctionType> types = new ArrayList<>();
  final List<Import> imports = new ArrayList<>();
  final List<FunctionType> functions = new ArrayList<>();
  final List<Global> globals = new ArrayList<>();
  final Map<String, Integer> exportedFunctions = new HashMap<>();
  final List<Elements> elements = new ArrayList<>();
  final List<Body> bodies = new ArrayList<>();
  final List<Data> data = new ArrayList<>();
  @Nullable Bounds table;
  @Nullable Bounds memory;
  int startFunction = NO_FUNCTION;
  int namesStart;
  int namesEnd;

  WasmModule(byte[] bytes) {
    this.bytes = bytes;
  }

  /** The module's encoding, not a copy of it. */
  public byte[] bytes() {
    return bytes;
  }

  /** About how much heap it takes. A byte of the encoding may become dozens. */
  public long footprint() {
    int entries = types.size() + functions.size() + globals.size() + exportedFunctions.size();
    long items =
        types.stream().mapToLong(type -> type.parameters().size()).sum()
            + elements.stream().mapToLong(segment -> segment.functions().size()).sum()
            + bodies.stream().mapToLong(body -> body.locals().runCount()).sum();
    return bytes.length
        + ENTRY_BYTES * (entries + elements.size() + data.size())
        + ITEM_BYTES * items;
  }

  public FunctionType type(int typeIndex) {
    return types.get(typeIndex);
  }

  /** The imports, which take the lowest function indices. */
  public List<Import> imports() {
    return Collections.unmodifiableList(imports);
  }

  /** The number of functions, imported ones included. */
  public int functionCount() {
    return functions.size();
  }

  public FunctionType functionType(int function) {
    return functions.get(function);
  }

  public boolean isImported(int function) {
    return function < imports.size();
  }

  /** The code of a function that is not imported. */
  public Body body(int function) {
    return bodies.get(function - imports.size());
  }

  public Instructions instructions(Body body) {
    return new Instructions(new Input(bytes, body.start(), body.end()), Dialect.DEPLOYED);
  }

  public List<Global> globals() {
    return Collections.unmodifiableList(globals);
  }

  public List<Elements> elements() {
    return Collections.unmodifiableList(elements);
  }

  public List<Data> data() {
    return Collections.unmodifiableList(data);
  }

  public @Nullable Bounds table() {
    return table;
  }

  public @Nullable Bounds memory() {
    return memory;
  }

  /** The function that runs before any other, or {@link #NO_FUNCTION}. */
  public int startFunction() {
    return startFunction;
  }

  /** The function exported under a name, or {@link #NO_FUNCTION}. */
  public int exportedFunction(String name) {
    return exportedFunctions.getOrDefault(name, NO_FUNCTION);
  }

  /** The names that the module gives to functions, by index. Decoded on each call. */
  public Map<Integer, String> functionNames() {
    return FunctionNames.of(this);
  }
}
