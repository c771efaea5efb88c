package dev.nyala.wasm.binary;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** A cursor over a part of a module, which decodes the format's primitives or refuses them. */
final class Input {
  private final byte[] bytes;
  private final int end;
  private int position;

  Input(byte[] bytes, int start, int end) {
    this.bytes = bytes;
    this.position = start;
    this.end = end;
  }

  int position() {
    return position;
  }

  int remaining() {
    return end - position;
  }

  boolean hasMore() {
    return position < end;
  }

  /** The next byte without reading it, or -1 at the end. */
  int peek() {
    return position < end ? bytes[position] & 0xff : -1;
  }

  int u8() {
    if (position >= end) {
      throw invalid("the data ends too soon");
    }
    return bytes[position++] & 0xff;
  }

  void expect(int value, String what) {
    if (u8() != value) {
      throw invalid("expected " + what);
    }
  }

  boolean flag() {
    int value = u8();
    if (value > 1) {
      throw invalid("expected 0 or 1");
    }
    return value == 1;
  }

  long u32() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      int next = u8();
      if (shift == 28 && next > 0x0f) {
        throw invalid("an integer does not fit in 32 bits");
      }
      value |= (long) (next & 0x7f) << shift;
      if (next < 0x80) {
        return value;
      }
    }
  }

  /** A signed LEB128 integer of 32 or 64 bits. */
  long signed(int bits) {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      int next = u8();
      if (shift + 7 > bits) {
        int signAndUnused = next >> (bits - shift - 1);
        if (signAndUnused != 0 && signAndUnused != 0x7f >> (bits - shift - 1)) {
          throw invalid("an integer does not fit in " + bits + " bits");
        }
      }
      value |= (long) (next & 0x7f) << shift;
      if (next < 0x80) {
        int unused = Math.max(0, Long.SIZE - shift - 7);
        return value << unused >> unused;
      }
    }
  }

  /** A little-endian integer of 4 or 8 bytes, sign-extended. */
  long fixed(int length) {
    long value = 0;
    for (int i = 0; i < length; i++) {
      value |= (long) u8() << (Byte.SIZE * i);
    }
    return length == Integer.BYTES ? (int) value : value;
  }

  /** The number of entries that follow, each of which takes at least a byte. */
  int count(long limit, String what) {
    long count = atMost(u32(), limit, what);
    if (count > remaining()) {
      throw invalid(count + " " + what + " are announced, but the data ends too soon");
    }
    return (int) count;
  }

  int index(long size, String what) {
    long index = u32();
    if (index >= size) {
      throw invalid("there is no " + what + " " + index);
    }
    return (int) index;
  }

  ValueType valueType() {
    return valueType(u8());
  }

  ValueType valueType(int code) {
    ValueType type = ValueType.ofCode(code);
    if (type == null) {
      throw invalid("0x" + Integer.toHexString(code) + " is not a value type");
    }
    return type;
  }

  String name(long limit) {
    int length = count(limit, "bytes in a name");
    try {
      var encoded = ByteBuffer.wrap(bytes, position, length);
      position += length;
      return StandardCharsets.UTF_8.newDecoder().decode(encoded).toString();
    } catch (CharacterCodingException e) {
      throw invalid("a name is not valid UTF-8");
    }
  }

  /** Skips the next bytes and returns a cursor over them. */
  Input slice(long length) {
    if (length > remaining()) {
      throw invalid("the data ends too soon");
    }
    int start = position;
    position += (int) length;
    return new Input(bytes, start, position);
  }

  long atMost(long value, long limit, String what) {
    if (value > limit) {
      throw invalid(value + " " + what + " are over the limit of " + limit);
    }
    return value;
  }

  InvalidModuleException mismatch(Object expected, Object found) {
    return invalid(("expected " + expected + " but found " + found).toLowerCase(Locale.ROOT));
  }

  InvalidModuleException invalid(String problem) {
    return new InvalidModuleException(
        InvalidModuleException.Kind.INVALID, problem + " (near byte " + position + ")");
  }
}
