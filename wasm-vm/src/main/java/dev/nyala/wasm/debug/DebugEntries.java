package dev.nyala.wasm.debug;

import static java.util.Objects.requireNonNullElse;

import dev.nyala.wasm.binary.Input;
import dev.nyala.wasm.debug.Unit.Range;
import dev.nyala.wasm.debug.Unit.Value;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Walks {@code .debug_info} for each unit's line program, its functions, and its inlined calls. */
final class DebugEntries {
  // DW_TAG
  private static final int COMPILE_UNIT = 0x11;
  private static final int INLINED_SUBROUTINE = 0x1d;
  private static final int SUBPROGRAM = 0x2e;

  // DW_AT
  private static final int NAME = 0x03;
  private static final int STMT_LIST = 0x10;
  private static final int LOW_PC = 0x11;
  private static final int HIGH_PC = 0x12;
  private static final int COMP_DIR = 0x1b;
  private static final int ABSTRACT_ORIGIN = 0x31;
  private static final int SPECIFICATION = 0x47;
  private static final int RANGES = 0x55;
  private static final int CALL_COLUMN = 0x57;
  private static final int CALL_FILE = 0x58;
  private static final int CALL_LINE = 0x59;
  private static final int STR_OFFSETS_BASE = 0x72;
  private static final int ADDR_BASE = 0x73;
  private static final int RNGLISTS_BASE = 0x74;

  private static final int UNIT_OF_CODE = 1;
  private static final int MAX_NESTING = 256;

  private record Attribute(int name, int form, long constant) {}

  private record Abbreviation(int tag, boolean hasChildren, List<Attribute> attributes) {}

  /** What an entry's children lie in. */
  private record Scope(InlinedCalls.@Nullable Call call, boolean isDropped) {}

  private final Dwarf dwarf;
  private final LineTable lines;
  private final InlinedCalls calls;
  private final Input info;
  private final int infoStart;

  // Of the unit and the entry that are being read.
  private Map<Long, String> files = Map.of();
  private final Map<Integer, Value> values = new HashMap<>();

  DebugEntries(Dwarf dwarf, LineTable lines, InlinedCalls calls) {
    this.dwarf = dwarf;
    this.lines = lines;
    this.calls = calls;
    info = dwarf.section("info", 0);
    infoStart = info.position();
  }

  void read() {
    while (info.hasMore()) {
      int offset = info.position() - infoStart;
      Input in = Dwarf.unit(info);
      int version = (int) in.fixed(2);
      var unit = new Unit(dwarf, version, offset);
      if (version < 5) {
        long abbreviations = Dwarf.word(in);
        in.expect(Integer.BYTES, "addresses of 32 bits");
        readEntries(in, unit, abbreviationsAt(abbreviations));
      } else if (in.u8() == UNIT_OF_CODE) {
        in.expect(Integer.BYTES, "addresses of 32 bits");
        readEntries(in, unit, abbreviationsAt(Dwarf.word(in)));
      }
    }
  }

  private Map<Long, Abbreviation> abbreviationsAt(long offset) {
    Input in = dwarf.section("abbrev", offset);
    var table = new HashMap<Long, Abbreviation>();
    for (long code = in.u32(); code != 0; code = in.u32()) {
      var abbreviation = new Abbreviation((int) in.u32(), in.flag(), new ArrayList<>());
      while (true) {
        dwarf.step(in);
        int name = (int) in.u32();
        int form = (int) in.u32();
        if (name == 0) {
          break;
        }
        long constant = form == Unit.IMPLICIT_CONST ? in.signed(Long.SIZE) : 0;
        abbreviation.attributes().add(new Attribute(name, form, constant));
      }
      table.put(code, abbreviation);
    }
    return table;
  }

  private void readEntries(Input in, Unit unit, Map<Long, Abbreviation> abbreviations) {
    var outside = new Scope(null, false);
    var open = new ArrayDeque<Scope>();
    while (in.hasMore()) {
      int offset = in.position() - infoStart;
      long code = in.u32();
      if (code == 0) {
        open.poll();
        continue;
      }
      Abbreviation abbreviation = abbreviations.get(code);
      if (abbreviation == null || open.size() == MAX_NESTING) {
        throw in.invalid("a DWARF entry is unknown or nested too deep");
      }
      readValues(in, unit, abbreviation);
      Scope scope = requireNonNullElse(open.peek(), outside);
      switch (abbreviation.tag()) {
        case COMPILE_UNIT -> beginUnit(unit);
        case SUBPROGRAM -> scope = function(in, unit, offset);
        case INLINED_SUBROUTINE -> scope = scope.isDropped() ? scope : inlined(in, unit, scope);
        default -> {}
      }
      if (abbreviation.hasChildren()) {
        open.push(scope);
      }
    }
  }

  private void readValues(Input in, Unit unit, Abbreviation abbreviation) {
    values.clear();
    for (Attribute attribute : abbreviation.attributes()) {
      dwarf.step(in);
      boolean isImplicit = attribute.form() == Unit.IMPLICIT_CONST;
      values.put(
          attribute.name(),
          isImplicit ? Unit.number(attribute.constant()) : unit.read(in, attribute.form()));
    }
  }

  private void beginUnit(Unit unit) {
    unit.stringsBase = value(STR_OFFSETS_BASE).number();
    unit.addressesBase = value(ADDR_BASE).number();
    unit.rangesBase = value(RNGLISTS_BASE).number();
    unit.baseAddress = unit.address(value(LOW_PC));
    files = Map.of();
    if (values.containsKey(STMT_LIST)) {
      Input program = Dwarf.unit(dwarf.section("line", value(STMT_LIST).number()));
      files = new LineProgram(dwarf, unit, program, unit.text(value(COMP_DIR))).run(lines);
    }
  }

  private Scope function(Input in, Unit unit, long offset) {
    dwarf.keep(in);
    if (values.containsKey(NAME)) {
      calls.name(offset, unit.text(value(NAME)));
    } else {
      calls.nameAs(offset, values.getOrDefault(SPECIFICATION, value(ABSTRACT_ORIGIN)).number());
    }
    return new Scope(
        null, values.containsKey(LOW_PC) && Dwarf.isDropped(unit.address(value(LOW_PC))));
  }

  private Scope inlined(Input in, Unit unit, Scope outer) {
    dwarf.keep(in);
    SourceLine site =
        LineProgram.place(
            files,
            value(CALL_FILE).number(),
            value(CALL_LINE).number(),
            value(CALL_COLUMN).number());
    var call = new InlinedCalls.Call(value(ABSTRACT_ORIGIN).number(), site, outer.call());
    List<Range> ranges =
        values.containsKey(RANGES)
            ? unit.ranges(value(RANGES))
            : List.of(unit.range(value(LOW_PC), value(HIGH_PC)));
    ranges.forEach(range -> calls.add(range, call));
    return new Scope(call, false);
  }

  /** An attribute that is left out counts as 0, or as no text. */
  private Value value(int attribute) {
    return values.getOrDefault(attribute, Unit.number(0));
  }
}
