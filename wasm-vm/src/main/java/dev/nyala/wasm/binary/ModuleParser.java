package dev.nyala.wasm.binary;

import dev.nyala.wasm.binary.WasmModule.Bounds;
import dev.nyala.wasm.binary.WasmModule.Data;
import dev.nyala.wasm.binary.WasmModule.Elements;
import dev.nyala.wasm.binary.WasmModule.Global;
import dev.nyala.wasm.binary.WasmModule.Import;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a module's sections. Each limit is checked before the work that it bounds, and nothing is
 * allocated for entries that the input is too short to hold.
 */
final class ModuleParser {
  private static final long MAGIC_AND_VERSION = 0x0000_0001_6d73_6100L;
  private static final long MAX_PAGES = 65_536;
  private static final long MAX_UINT32 = 0xffff_ffffL;
  private static final int FUNCTION = 0;
  private static final int TABLE = 1;
  private static final int MEMORY = 2;
  private static final int GLOBAL = 3;

  private final WasmModule module;
  private final Dialect dialect;
  private final ModuleLimits limits;
  private final boolean firstLegacyPass;
  private final long vectorLimit;
  private final Set<String> exportNames = new HashSet<>();
  private int importedGlobals;
  private long mutableGlobalBytes;

  private ModuleParser(byte[] bytes, Dialect dialect, ModuleLimits limits) {
    this.module = new WasmModule(bytes);
    this.dialect = dialect;
    this.limits = limits;
    this.firstLegacyPass = dialect == Dialect.LEGACY_FIRST_PASS;
    this.vectorLimit = dialect.legacyLimit(LegacyRules.VECTOR_LENGTH);
  }

  static WasmModule parse(byte[] bytes, Dialect dialect, ModuleLimits limits) {
    return new ModuleParser(bytes, dialect, limits).readModule(new Input(bytes, 0, bytes.length));
  }

  private WasmModule readModule(Input in) {
    in.atMost(in.remaining(), limits.moduleBytes(), "bytes in a module");
    if (in.fixed(Long.BYTES) != MAGIC_AND_VERSION) {
      throw in.invalid("the data does not start as a binary WebAssembly 1 module does");
    }
    int lastId = 0;
    while (in.hasMore()) {
      int id = in.u8();
      if (id != 0 && id <= lastId) {
        throw in.invalid("section " + id + " is repeated or out of order");
      }
      lastId = Math.max(lastId, id);
      Input section = in.slice(in.u32());
      readSection(id, section);
      if (section.hasMore()) {
        throw section.invalid("section " + id + " is longer than its content");
      }
    }
    if (!firstLegacyPass
        && module.imports.size() + module.bodies.size() < module.functions.size()) {
      throw in.invalid("functions are declared, but there is no code section");
    }
    return module;
  }

  private void readSection(int id, Input in) {
    switch (id) {
      case 0 -> readCustomSection(in);
      case 8 -> readStart(in);
      case 10 -> new CodeSection(module, dialect, limits).read(in);
      case 1, 2, 3, 4, 5, 6, 7, 9, 11 -> {
        for (int left = in.count(limits.sectionElements(), "section entries"); left > 0; left--) {
          readEntry(id, in);
        }
      }
      default -> throw in.invalid("section " + id + " is not in WebAssembly 1.0");
    }
  }

  private void readEntry(int sectionId, Input in) {
    switch (sectionId) {
      case 1 -> readType(in);
      case 2 -> readImport(in);
      case 3 -> readFunction(in);
      case 4 -> module.table = readTable(in);
      case 5 -> module.memory = readMemory(in);
      case 6 -> readGlobal(in);
      case 7 -> readExport(in);
      case 9 -> readElements(in);
      default -> readData(in);
    }
  }

  private void readCustomSection(Input in) {
    String name = in.name(vectorLimit);
    in.atMost(
        in.remaining(), dialect.legacyLimit(LegacyRules.CUSTOM_BYTES), "bytes in a custom section");
    Input content = in.slice(in.remaining());
    if (name.equals("name")) {
      module.namesStart = content.position();
      module.namesEnd = in.position();
    }
  }

  private void readType(Input in) {
    in.expect(0x60, "a function type");
    var parameters = new ValueType[in.count(vectorLimit, "parameters")];
    for (int i = 0; i < parameters.length; i++) {
      parameters[i] = in.valueType();
    }
    module.types.add(new FunctionType(List.of(parameters), readResult(in)));
  }

  private @Nullable ValueType readResult(Input in) {
    if (!in.flag()) {
      return null;
    }
    int code = in.u8();
    return code == 0 && firstLegacyPass ? null : in.valueType(code);
  }

  private void readImport(Input in) {
    String from = in.name(limits.symbolBytes());
    String name = in.name(limits.symbolBytes());
    int kind = in.u8();
    if (kind == FUNCTION) {
      FunctionType type = readTypeIndex(in);
      module.imports.add(new Import(from, name, type));
      module.functions.add(type);
      in.atMost(module.imports.size(), dialect.legacyLimit(LegacyRules.FUNCTIONS), "imports");
    } else if (firstLegacyPass && kind <= GLOBAL) {
      readDoomedImport(kind, in);
    } else {
      throw in.invalid("only functions can be imported");
    }
  }

  /** The second legacy pass refuses these, but a broken constraint is reported before that. */
  private void readDoomedImport(int kind, Input in) {
    switch (kind) {
      case TABLE -> module.table = new Bounds(0, readTable(in).maximum());
      case MEMORY -> module.memory = new Bounds(0, readMemory(in).maximum());
      default -> {
        module.globals.add(new Global(in.valueType(), false, 0));
        in.expect(0, "a constant global");
        importedGlobals++;
      }
    }
  }

  private void readFunction(Input in) {
    module.functions.add(readTypeIndex(in));
    int defined = module.functions.size() - module.imports.size();
    in.atMost(defined, dialect.legacyLimit(LegacyRules.FUNCTIONS), "functions");
  }

  private FunctionType readTypeIndex(Input in) {
    return module.types.get(in.index(module.types.size(), "type"));
  }

  private Bounds readTable(Input in) {
    if (module.table != null) {
      throw in.invalid("a module can have only one table");
    }
    in.expect(0x70, "a table of functions");
    return readBounds(in, limits.tableElements(), MAX_UINT32, "table elements");
  }

  private Bounds readMemory(Input in) {
    if (module.memory != null) {
      throw in.invalid("a module can have only one memory");
    }
    return readBounds(in, limits.pages(), MAX_PAGES, "pages of memory");
  }

  private Bounds readBounds(Input in, long initialLimit, long ceiling, String what) {
    boolean hasMaximum = dialect.acceptsLooseEncodings() ? (in.u32() & 1) == 1 : in.flag();
    long initial = in.atMost(in.u32(), initialLimit, what);
    long maximum = hasMaximum ? in.atMost(in.u32(), ceiling, what) : ceiling;
    return new Bounds(in.atMost(initial, maximum, what), maximum);
  }

  private void readGlobal(Input in) {
    ValueType type = in.valueType();
    boolean mutable = in.flag();
    if (mutable) {
      mutableGlobalBytes += type.bytes();
      in.atMost(mutableGlobalBytes, limits.mutableGlobalBytes(), "bytes of mutable globals");
    }
    module.globals.add(new Global(type, mutable, readConstant(in, type)));
  }

  private long readConstant(Input in, ValueType expected) {
    var expression = new Instructions(in, dialect);
    int opcode = expression.next();
    ValueType type =
        switch (opcode) {
          case Opcodes.I32_CONST -> ValueType.I32;
          case Opcodes.I64_CONST -> ValueType.I64;
          case Opcodes.F32_CONST -> ValueType.F32;
          case Opcodes.F64_CONST -> ValueType.F64;
          default -> {
            if (opcode != Opcodes.GLOBAL_GET || expression.immediate() >= importedGlobals) {
              throw in.invalid("an initial value must be a constant");
            }
            yield module.globals.get(expression.index()).type();
          }
        };
    if (type != expected) {
      throw in.mismatch(expected, type);
    }
    in.expect(Opcodes.END, "'end' after a constant");
    // The legacy constraints treat data at an imported address like data that lies too high.
    return opcode == Opcodes.GLOBAL_GET ? MAX_UINT32 : expression.immediate();
  }

  private long readOffset(Input in) {
    return readConstant(in, ValueType.I32) & MAX_UINT32;
  }

  private void readExport(Input in) {
    String name = in.name(limits.symbolBytes());
    if (!exportNames.add(name)) {
      throw in.invalid("two exports have the same name");
    }
    switch (in.u8()) {
      case FUNCTION -> module.exportedFunctions.put(name, readFunctionIndex(in));
      case TABLE -> in.index(module.table == null ? 0 : 1, "table");
      case MEMORY -> in.index(module.memory == null ? 0 : 1, "memory");
      case GLOBAL -> {
        Global global = module.globals.get(in.index(module.globals.size(), "global"));
        if (firstLegacyPass && global.mutable()) {
          throw in.invalid("a mutable global cannot be exported");
        }
      }
      default -> throw in.invalid("an export is of an unknown kind");
    }
  }

  private int readFunctionIndex(Input in) {
    return in.index(module.functions.size(), "function");
  }

  private void readStart(Input in) {
    module.startFunction = readFunctionIndex(in);
    FunctionType type = module.functions.get(module.startFunction);
    if (!type.parameters().isEmpty() || type.result() != null) {
      throw in.invalid("the start function must take and return nothing");
    }
  }

  private void readElements(Input in) {
    in.index(module.table == null ? 0 : 1, "table");
    long offset = readOffset(in);
    var functions = new ArrayList<Integer>();
    for (int left = in.count(vectorLimit, "elements in a segment"); left > 0; left--) {
      functions.add(readFunctionIndex(in));
    }
    module.elements.add(new Elements(offset, List.copyOf(functions)));
  }

  private void readData(Input in) {
    // Only the first legacy pass looks at which memory the segment names.
    long memories = firstLegacyPass ? 1 : Long.MAX_VALUE;
    in.index(module.memory == null ? 0 : memories, "memory");
    long address = readOffset(in);
    int length = in.count(vectorLimit, "bytes in a data segment");
    in.atMost(address + length, limits.linearMemoryInit(), "bytes of initialised memory");
    module.data.add(new Data(address, in.slice(length).position(), length));
  }
}
