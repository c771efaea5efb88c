package dev.nyala.wasm.debug;

import static java.util.Objects.requireNonNullElse;

import dev.nyala.wasm.binary.Input;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A compilation unit, which says how its attributes are encoded and what they refer to. */
final class Unit {
  /** What an attribute's number stands for. */
  enum Kind {
    NUMBER,
    ADDRESS,
    ADDRESS_INDEX,
    /** An entry's offset in {@code .debug_info}. */
    REFERENCE,
    /** Nothing: the text stood in place. */
    TEXT,
    STRING_OFFSET,
    LINE_STRING_OFFSET,
    STRING_INDEX,
    RANGE_LIST_INDEX
  }

  /** An attribute's value, not yet looked up: the bases that it needs may come after it. */
  record Value(Kind kind, long number, @Nullable String text) {
    Value(Kind kind, long number) {
      this(kind, number, null);
    }
  }

  /** The addresses from {@code start} up to {@code end}. */
  record Range(long start, long end) {}

  static final int IMPLICIT_CONST = 0x21;

  private final Dwarf dwarf;
  private final int version;

  /** Its offset in {@code .debug_info}. */
  private final long offset;

  // The unit's first entry gives these.
  long baseAddress;
  long stringsBase;
  long addressesBase;
  long rangesBase;

  Unit(Dwarf dwarf, int version, long offset) {
    this.dwarf = dwarf;
    this.version = version;
    this.offset = offset;
  }

  /** Reads a value of one of the {@code DW_FORM}s. */
  Value read(Input in, int form) {
    dwarf.step(in);
    return switch (form) {
      case 0x01 -> new Value(Kind.ADDRESS, Dwarf.word(in)); // addr
      case 0x1b -> new Value(Kind.ADDRESS_INDEX, in.u32()); // addrx
      case 0x29, 0x2a, 0x2b, 0x2c -> new Value(Kind.ADDRESS_INDEX, in.fixed(form - 0x28));
      case 0x0b, 0x0c -> number(in.u8()); // data1, flag
      case 0x05 -> number(in.fixed(2)); // data2
      case 0x06, 0x17 -> number(Dwarf.word(in)); // data4, sec_offset
      case 0x07, 0x20 -> number(in.fixed(8)); // data8, ref_sig8
      case 0x0d, 0x0f, 0x22 -> number(in.u64()); // sdata, udata, loclistx; no sign is of use here
      case 0x19 -> number(1); // flag_present
      case 0x08 -> new Value(Kind.TEXT, 0, dwarf.text(in)); // string
      case 0x0e -> new Value(Kind.STRING_OFFSET, Dwarf.word(in)); // strp
      case 0x1f -> new Value(Kind.LINE_STRING_OFFSET, Dwarf.word(in)); // line_strp
      case 0x1a -> new Value(Kind.STRING_INDEX, in.u32()); // strx
      case 0x25, 0x26, 0x27, 0x28 -> new Value(Kind.STRING_INDEX, in.fixed(form - 0x24));
      case 0x10 -> new Value(Kind.REFERENCE, Dwarf.word(in)); // ref_addr
      case 0x11, 0x12, 0x13, 0x14 ->
          new Value(Kind.REFERENCE, offset + in.fixed(1 << (form - 0x11)));
      case 0x15 -> new Value(Kind.REFERENCE, offset + in.u32()); // ref_udata
      case 0x23 -> new Value(Kind.RANGE_LIST_INDEX, in.u32()); // rnglistx
      case 0x0a -> skip(in, in.u8()); // block1
      case 0x03 -> skip(in, in.fixed(2)); // block2
      case 0x04 -> skip(in, Dwarf.word(in)); // block4
      case 0x09, 0x18 -> skip(in, in.u32()); // block, exprloc
      case 0x1e -> skip(in, 16); // data16
      default -> throw in.invalid("DWARF form " + form + " is unknown");
    };
  }

  static Value number(long number) {
    return new Value(Kind.NUMBER, number);
  }

  private static Value skip(Input in, long bytes) {
    var _ = in.slice(bytes);
    return number(0);
  }

  String text(Value value) {
    return switch (value.kind()) {
      case STRING_OFFSET -> dwarf.text(dwarf.section("str", value.number()));
      case LINE_STRING_OFFSET -> dwarf.text(dwarf.section("line_str", value.number()));
      case STRING_INDEX ->
          dwarf.text(dwarf.section("str", lookUp("str_offsets", stringsBase, value.number())));
      default -> requireNonNullElse(value.text(), "");
    };
  }

  long address(Value value) {
    return value.kind() == Kind.ADDRESS_INDEX ? addressAt(value.number()) : value.number();
  }

  /** The range of {@code DW_AT_low_pc} and {@code DW_AT_high_pc}, which may be a length. */
  Range range(Value low, Value high) {
    long start = address(low);
    return new Range(start, high.kind() == Kind.NUMBER ? start + high.number() : address(high));
  }

  /** The list that {@code DW_AT_ranges} refers to. */
  List<Range> ranges(Value value) {
    if (version < 5) {
      return pairs(dwarf.section("ranges", value.number()));
    }
    boolean isIndex = value.kind() == Kind.RANGE_LIST_INDEX;
    long start =
        isIndex ? rangesBase + lookUp("rnglists", rangesBase, value.number()) : value.number();
    return rangeList(dwarf.section("rnglists", start));
  }

  private List<Range> pairs(Input in) {
    var ranges = new ArrayList<Range>();
    long base = baseAddress;
    while (true) {
      dwarf.keep(in);
      long start = Dwarf.word(in);
      long end = Dwarf.word(in);
      if (start == 0 && end == 0) {
        return ranges;
      } else if (start == 0xffff_ffffL) {
        base = end;
      } else {
        ranges.add(new Range(base + start, base + end));
      }
    }
  }

  /** The kinds of entries are the {@code DW_RLE}s. */
  private List<Range> rangeList(Input in) {
    var ranges = new ArrayList<Range>();
    long base = baseAddress;
    for (int kind = in.u8(); kind != 0; kind = in.u8()) {
      dwarf.keep(in);
      switch (kind) {
        case 1 -> base = addressAt(in.u32());
        case 2 -> ranges.add(new Range(addressAt(in.u32()), addressAt(in.u32())));
        case 3 -> ranges.add(range(number(addressAt(in.u32())), number(in.u32())));
        case 4 -> ranges.add(new Range(base + in.u32(), base + in.u32()));
        case 5 -> base = Dwarf.word(in);
        case 6 -> ranges.add(new Range(Dwarf.word(in), Dwarf.word(in)));
        case 7 -> ranges.add(range(number(Dwarf.word(in)), number(in.u32())));
        default -> throw in.invalid("DWARF range entry " + kind + " is unknown");
      }
    }
    return ranges;
  }

  private long addressAt(long index) {
    return lookUp("addr", addressesBase, index);
  }

  private long lookUp(String section, long base, long index) {
    return Dwarf.word(dwarf.section(section, base + Integer.BYTES * index));
  }
}
