package dev.nyala.wasm.kit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Assembles a contract whose table holds all of its own functions. Imports are added first. */
public final class ModuleBuilder {
  public static final FunctionType APPLY =
      new FunctionType(List.of(ValueType.I64, ValueType.I64, ValueType.I64), null);

  private final List<FunctionType> types = new ArrayList<>();
  private final List<Code> segments = new ArrayList<>();
  private final List<Code> imports = new ArrayList<>();
  private final List<Code> signatures = new ArrayList<>();
  private final List<Code> bodies = new ArrayList<>();
  private final List<Code> globals = new ArrayList<>();
  private final List<Code> data = new ArrayList<>();

  public int typeIndex(FunctionType type) {
    if (!types.contains(type)) {
      types.add(type);
    }
    return types.indexOf(type);
  }

  public int addImport(String name, FunctionType type) {
    imports.add(
        new Code().sized("env".getBytes(UTF_8)).sized(name.getBytes(UTF_8)).op(0, typeIndex(type)));
    return imports.size() - 1;
  }

  public int nextFunction() {
    return imports.size() + bodies.size();
  }

  public int slotOf(int function) {
    return function - imports.size();
  }

  /** The body lacks its last {@code end}. */
  public int addFunction(FunctionType type, List<ValueType> locals, Code body) {
    var code = new Code().unsigned(locals.size());
    locals.forEach(local -> code.unsigned(1).type(local));
    return addFunction(type, code, body);
  }

  /** With that many locals of one type. */
  public int addFunction(FunctionType type, long locals, ValueType local, Code body) {
    return addFunction(type, new Code().unsigned(1).unsigned(locals).type(local), body);
  }

  private int addFunction(FunctionType type, Code locals, Code body) {
    signatures.add(new Code().unsigned(typeIndex(type)));
    bodies.add(new Code().sized(locals.raw(body.toArray()).end().toArray()));
    return nextFunction() - 1;
  }

  public int addGlobal(ValueType type, long bits) {
    globals.add(new Code().type(type).op(1).constant(type, bits).end());
    return globals.size() - 1;
  }

  public void addData(int address, byte[] bytes) {
    data.add(new Code().op(0).i32(address).end().sized(bytes));
  }

  /** Adds an element segment, and makes the table as large as the format allows. */
  public void addElements(long offset, int... functions) {
    var segment = new Code().op(0).i32((int) offset).end().unsigned(functions.length);
    IntStream.of(functions).forEach(segment::unsigned);
    segments.add(segment);
  }

  /** Adds {@code apply}, and gives the module, which has one page of memory. */
  public byte[] build(List<ValueType> locals, Code apply) {
    int entry = addFunction(APPLY, locals, apply);
    var elements = new Code().op(0).i32(0).end().unsigned(bodies.size());
    IntStream.range(imports.size(), nextFunction()).forEach(elements::unsigned);
    var module = new Code().raw(new byte[] {0, 'a', 's', 'm', 1, 0, 0, 0});
    section(module, 1, types.stream().map(ModuleBuilder::encode).toList());
    section(module, 2, imports);
    section(module, 3, signatures);
    long slots = segments.isEmpty() ? bodies.size() : 0xffff_ffffL;
    section(module, 4, List.of(new Code().op(0x70).op(1, slots).unsigned(slots)));
    section(module, 5, List.of(new Code().op(0, 1)));
    section(module, 6, globals);
    section(module, 7, List.of(new Code().sized("apply".getBytes(UTF_8)).op(0, entry)));
    section(module, 9, Stream.concat(Stream.of(elements), segments.stream()).toList());
    section(module, 10, bodies);
    section(module, 11, data);
    return module.toArray();
  }

  private static Code encode(FunctionType type) {
    var code = new Code().op(0x60, type.parameters().size());
    type.parameters().forEach(code::type);
    return type.result() == null ? code.op(0) : code.op(1).type(type.result());
  }

  private static void section(Code module, int id, List<Code> entries) {
    if (!entries.isEmpty()) {
      var content = new Code().unsigned(entries.size());
      entries.forEach(entry -> content.raw(entry.toArray()));
      module.op(id).sized(content.toArray());
    }
  }
}
