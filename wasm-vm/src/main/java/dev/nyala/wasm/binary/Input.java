package dev.nyala.wasm.binary;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** A cursor over a part of a module, which decodes the format's primitives or refuses them. */
public final class Input {
  private final byte[] bytes;
  private final int end;
  private int position;

  Input(byte[] bytes, int start, int end) {
    this.bytes = bytes;
    this.position = start;
    this.end = end;
  }

  public int position() {
    return position;
  }

  public int remaining() {
    return end - position;
  }

  public boolean hasMore() {
    return position < end;
  }

  /** The next byte without reading it, or -1 at the end. */
  public int peek() {
    return position < end ? bytes[position] & 0xff : -1;
  }

  public int u8() {
    if (position >= end) {
      throw invalid("the data ends too soon");
    }
    return bytes[position++] & 0xff;
  }

  public void expect(int value, String what) {
    if (u8() != value) {
      throw invalid("expected " + what);
    }
  }

  public boolean flag() {
    int value = u8();
    if (value > 1) {
      throw invalid("expected 0 or 1");
    }
    return value == 1;
  }

  public long u32() {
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

  /** The low 64 bits of an unsigned LEB128 integer of any length. */
  public long u64() {
    long value = 0;
    for (int shift = 0; ; shift = Math.min(shift + 7, Long.SIZE)) {
      int next = u8();
      value |= shift < Long.SIZE ? (long) (next & 0x7f) << shift : 0;
      if (next < 0x80) {
        return value;
      }
    }
  }

  /** A signed LEB128 integer of 32 or 64 bits. */
  public long signed(int bits) {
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

  /** A little-endian integer of up to 8 bytes. One of 4 bytes is sign-extended. */
  public long fixed(int length) {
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
  public Input slice(long length) {
    if (length > remaining()) {
      throw invalid("the data ends too soon");
    }
    int start = position;
    position += (int) length;
    return new Input(bytes, start, position);
  }

  /** Another cursor over the rest, which begins that many bytes further on. */
  public Input from(long offset) {
    if (offset < 0 || offset > remaining()) {
      throw invalid("an offset lies outside the data");
    }
    return new Input(bytes, position + (int) offset, end);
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

  public InvalidModuleException invalid(String problem) {
    return new InvalidModuleException(
        InvalidModuleException.Kind.INVALID, problem + " (near byte " + position + ")");
  }
}
