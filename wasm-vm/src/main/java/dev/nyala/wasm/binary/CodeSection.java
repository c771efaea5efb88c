package dev.nyala.wasm.binary;

import dev.nyala.wasm.binary.WasmModule.Body;
import java.util.Arrays;

/** Reads and validates the bodies of a module's functions. */
final class CodeSection {
  private static final long MAX_LOCALS = 0xffff_ffffL;

  private final WasmModule module;
  private final Dialect dialect;
  private final ModuleLimits limits;

  CodeSection(WasmModule module, Dialect dialect, ModuleLimits limits) {
    this.module = module;
    this.dialect = dialect;
    this.limits = limits;
  }

  void read(Input in) {
    int declared = module.functions.size() - module.imports.size();
    if (in.u32() != declared) {
      throw in.invalid("the code section must hold " + declared + " functions");
    }
    for (int function = module.imports.size(); function < module.functions.size(); function++) {
      Input code = in.slice(in.count(limits.codeBytes(), "bytes in a function"));
      FunctionType type = module.functions.get(function);
      Locals locals = readLocals(code, type);
      var body = new Body(type, locals, code.position(), in.position());
      new BodyValidator(module, body, dialect, limits).validate();
      module.bodies.add(body);
    }
  }

  private Locals readLocals(Input in, FunctionType function) {
    int announced = in.count(dialect.legacyLimit(LegacyRules.LOCAL_RUNS), "runs of locals");
    var types = new ValueType[announced];
    var ends = new long[announced];
    int runs = 0;
    int parameters = function.parameters().size();
    long count = 0;
    long bytes = 0;
    for (int i = 0; i < announced; i++) {
      long length = in.u32();
      int code = in.u8();
      if (length == 0 && ignoresTypeOfEmptyRun(code)) {
        continue;
      }
      ValueType type = in.valueType(code);
      count = in.atMost(count + length, dialect.legacyLimit(LegacyRules.LOCALS), "locals");
      bytes = in.atMost(bytes + length * type.bytes(), limits.frameBytes(), "bytes of locals");
      if (length > 0) {
        types[runs] = type;
        ends[runs++] = in.atMost(parameters + count, MAX_LOCALS, "locals");
      }
    }
    return new Locals(function, Arrays.copyOf(types, runs), Arrays.copyOf(ends, runs), bytes);
  }

  private boolean ignoresTypeOfEmptyRun(int code) {
    return dialect == Dialect.LEGACY_FIRST_PASS ? code < 0x80 : dialect.acceptsLooseEncodings();
  }
}
