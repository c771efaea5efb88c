package dev.nyala.wasm.debug;

import dev.nyala.wasm.binary.Input;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One unit's part of {@code .debug_line}: its files, and a program whose output is its lines. */
final class LineProgram {
  // DW_LNS
  private static final int EXTENDED = 0;
  private static final int COPY = 1;
  private static final int ADVANCE_PC = 2;
  private static final int ADVANCE_LINE = 3;
  private static final int SET_FILE = 4;
  private static final int SET_COLUMN = 5;
  private static final int CONST_ADD_PC = 8;
  private static final int FIXED_ADVANCE_PC = 9;

  // DW_LNE
  private static final int END_SEQUENCE = 1;
  private static final int SET_ADDRESS = 2;

  // DW_LNCT
  private static final int PATH = 1;
  private static final int DIRECTORY_INDEX = 2;

  private static final int LAST_OPCODE = 255;

  private record Field(long content, int form) {}

  private final Dwarf dwarf;
  private final Unit unit;
  private final Input in;
  private final int addressStep;
  private final int lineBase;
  private final int lineRange;
  private final int firstSpecial;
  private final Input operandCounts;
  private final Map<Long, String> folders = new HashMap<>();
  private final Map<Long, String> files = new HashMap<>();

  // The registers.
  private long address;
  private long file = 1;
  private long line = 1;
  private long column;
  private boolean isDropped = true;

  /** Reads the header. {@code home} is the folder in which the compiler ran. */
  LineProgram(Dwarf dwarf, Unit unit, Input in, String home) {
    this.dwarf = dwarf;
    this.unit = unit;
    this.in = in;
    long version = in.fixed(2);
    var _ = in.slice(version >= 5 ? 2 : 0); // The sizes of addresses and of segments.
    Input header = Dwarf.unit(in);
    addressStep = header.u8();
    var _ = header.slice(version >= 4 ? 2 : 1); // Operations in an instruction; is_stmt.
    lineBase = (byte) header.u8();
    lineRange = header.u8();
    firstSpecial = header.u8();
    if (lineRange == 0 || firstSpecial == 0) {
      throw header.invalid("a line program has no opcodes");
    }
    operandCounts = header.slice(firstSpecial - 1);
    if (version >= 5) {
      readDescribed(header, folders);
      readDescribed(header, files);
    } else {
      readListed(header, home);
    }
  }

  /** Null unless the file and the line are known. */
  static @Nullable SourceLine place(Map<Long, String> files, long file, long line, long column) {
    String path = files.get(file);
    return path == null || (int) line <= 0 ? null : new SourceLine(path, (int) line, (int) column);
  }

  /** Before version 5, both lists count from 1 and end with a zero. */
  private void readListed(Input header, String home) {
    folders.put(0L, home);
    for (long number = 1; header.peek() != 0; number++) {
      folders.put(number, path(header, 0, dwarf.text(header)));
    }
    var _ = header.u8();
    for (long number = 1; header.peek() != 0; number++) {
      String name = dwarf.text(header);
      files.put(number, path(header, header.u32(), name));
      var _ = header.u64(); // Its time.
      var _ = header.u64(); // Its size.
    }
  }

  /** From version 5 on, a list begins with the forms of its fields. */
  private void readDescribed(Input header, Map<Long, String> list) {
    var fields = new ArrayList<Field>();
    for (int left = header.u8(); left > 0; left--) {
      fields.add(new Field(header.u32(), (int) header.u32()));
    }
    long count = header.u32();
    for (long number = 0; number < count; number++) {
      String name = "";
      long folder = 0;
      for (Field field : fields) {
        Unit.Value value = unit.read(header, field.form());
        name = field.content() == PATH ? unit.text(value) : name;
        folder = field.content() == DIRECTORY_INDEX ? value.number() : folder;
      }
      list.put(number, path(header, folder, name));
    }
  }

  private String path(Input header, long folder, String name) {
    return dwarf.resolve(header, folders.getOrDefault(folder, ""), name);
  }

  /** Adds the unit's lines to a table, and returns its files by number. */
  Map<Long, String> run(LineTable table) {
    while (in.hasMore()) {
      dwarf.step(in);
      int opcode = in.u8();
      if (opcode >= firstSpecial) {
        advance((opcode - firstSpecial) / lineRange);
        line += lineBase + (opcode - firstSpecial) % lineRange;
        emit(table);
      } else {
        runStandard(opcode, table);
      }
    }
    return files;
  }

  private void runStandard(int opcode, LineTable table) {
    switch (opcode) {
      case EXTENDED -> runExtended(in.slice(in.u32()), table);
      case COPY -> emit(table);
      case ADVANCE_PC -> advance(in.u32());
      case ADVANCE_LINE -> line += in.signed(Long.SIZE);
      case SET_FILE -> file = in.u32();
      case SET_COLUMN -> column = in.u32();
      case CONST_ADD_PC -> advance((LAST_OPCODE - firstSpecial) / lineRange);
      case FIXED_ADVANCE_PC -> address += in.fixed(2);
      default -> {
        for (int left = operandCounts.from(opcode - 1).u8(); left > 0; left--) {
          dwarf.step(in);
          var _ = in.u64();
        }
      }
    }
  }

  private void runExtended(Input instruction, LineTable table) {
    int opcode = instruction.u8();
    if (opcode == SET_ADDRESS) {
      address = Dwarf.word(instruction);
      isDropped = Dwarf.isDropped(address);
    } else if (opcode == END_SEQUENCE) {
      if (!isDropped) {
        dwarf.keep(in);
        table.end(address);
      }
      file = 1;
      line = 1;
      column = 0;
      isDropped = true;
    }
  }

  private void advance(long steps) {
    address += steps * addressStep;
  }

  private void emit(LineTable table) {
    if (!isDropped) {
      dwarf.keep(in);
      table.add(address, place(files, file, line, column));
    }
  }
}
