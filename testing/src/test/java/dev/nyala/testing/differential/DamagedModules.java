package dev.nyala.testing.differential;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.wasm.kit.Dice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A small contract that has every kind of section, with a few random changes. */
record DamagedModules(Dice dice) {
  private record Section(int id, Bytes bytes) {
    Section(int id, byte[] content) {
      this(id, Bytes.wrap(content));
    }

    Section(int id, String hex) {
      this(id, HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    byte[] content() {
      return bytes.unsafeArray();
    }
  }

  private static final String HEADER = "0061736d01000000";
  private static final int CODE = 10;

  /** Opcodes, types, small numbers, and the bytes at which a LEB128 changes its length or sign. */
  private static final byte[] LIKELY_BYTES =
      HexFormat.of()
          .parseHex(
              "000001010203040505080b0b0c0d0e0f10111a1b20212223242836"
                  + "3f4041424344456a70607c7d7e7f8081c0fcff");

  private static final List<Section> SECTIONS =
      List.of(
          // The types of apply, of i32 to i32, of the start function, and of the import.
          new Section(1, "04 60037e7e7e00 60017f017f 600000 60027f7f00"),
          // env.prints_l
          new Section(2, "01 03656e76 087072696e74735f6c 0003"),
          new Section(3, "03 00 01 02"),
          // A table of two, a memory of one or two pages, and two globals.
          new Section(4, "01 70 010202"),
          new Section(5, "01 010102"),
          new Section(6, "02 7f01 41050b 7e00 42070b"),
          // apply and the memory are exported.
          new Section(7, "02 056170706c79 0001 016d 0200"),
          new Section(8, "03"),
          new Section(9, "01 00 41000b 020203"),
          new Section(CODE, ""),
          new Section(11, "01 00 41100b 026869"));

  private static final List<String> BODIES =
      List.of(
          // apply: an indirect call, a branch table, a store, a host call and a select.
          "01 017f 4103 4100 110100 2103 0240 0240 2003 0e01 0001 0b 4100 2301 370308 0b 4110 4102 1000"
              + " 4300000000 430000803f 2003 1b 1a 0b",
          // An if with a result, a load and the memory's size.
          "00 2000 047f 2000 280200 05 3f00 0b 027f 4101 2000 0d00 0b 6a 0f 0b",
          // The start function sets a global and grows the memory.
          "00 2300 4000 2400 0b");

  Bytes next() {
    List<byte[]> bodies =
        BODIES.stream().map(hex -> new Section(CODE, hex).content()).collect(Collectors.toList());
    var sections = new ArrayList<>(SECTIONS);
    int changes = dice.percent(70) ? 1 : dice.below(4);
    for (; changes > 0 && dice.percent(45); changes--) {
      int which = dice.below(bodies.size());
      bodies.set(which, changed(bodies.get(which)));
    }
    byte[] code = new ByteWriter().writeList(bodies, ByteWriter::writeBytes).toArray();
    sections.replaceAll(section -> section.id() == CODE ? new Section(CODE, code) : section);
    for (; changes > 0; changes--) {
      change(sections);
    }
    var out = new ByteWriter().writeRaw(HexFormat.of().parseHex(HEADER));
    sections.forEach(section -> out.writeUint8(section.id()).writeBytes(section.content()));
    return Bytes.wrap(dice.percent(5) ? changed(out.toArray()) : out.toArray());
  }

  private void change(List<Section> sections) {
    int at = dice.below(sections.size());
    Section section = sections.get(at);
    switch (dice.below(20)) {
      case 0 -> sections.remove(at);
      case 1 -> sections.add(at, section);
      case 2 -> Collections.swap(sections, at, dice.below(sections.size()));
      case 3 ->
          sections.add(
              at,
              new Section(
                  dice.pick(List.of(0, 0, 12)),
                  changed(new Section(0, "046e616d65 0000").content())));
      default -> sections.set(at, new Section(section.id(), changed(section.content())));
    }
  }

  /** Replaces, adds or removes a byte, or pads a number. */
  private byte[] changed(byte[] bytes) {
    if (bytes.length == 0) {
      return bytes;
    }
    int at = dice.below(bytes.length);
    int value =
        dice.percent(90) ? LIKELY_BYTES[dice.below(LIKELY_BYTES.length)] & 0xff : dice.below(256);
    var out = new ByteWriter().writeRaw(bytes, 0, at);
    switch (dice.below(10)) {
      case 0 -> {}
      case 1 -> out.writeUint8(value).writeRaw(bytes, at, 1);
      case 2 -> out.writeRaw(bytes, at, 1).writeUint8(value);
      case 3 -> {
        out.writeUint8((bytes[at] & 0xff) | 0x80);
        IntStream.range(0, dice.pick(List.of(0, 3, 4, 8))).forEach(_ -> out.writeUint8(0x80));
        out.writeUint8(dice.pick(List.of(0, 0, 1, 0x0f, 0x10, 0x7f)));
      }
      default -> out.writeUint8(value);
    }
    return out.writeRaw(bytes, at + 1, bytes.length - at - 1).toArray();
  }
}
