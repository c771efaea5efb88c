package dev.nyala.protocol.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Asset;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.UInt128;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/**
 * Reads binary values from an array, accepting and refusing exactly what nodeos does. Input that
 * ends early is {@code OUT_OF_RANGE}; a size above the limits or a bad flag is {@code ASSERT}. No
 * length prefix makes it allocate more than the input holds.
 */
public final class ByteReader {
  public static final int MAX_LIST_SIZE = 1024 * 1024;
  public static final int MAX_BYTES_SIZE = 20 * 1024 * 1024;

  private static final VarHandle SHORT =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final byte[] data;
  private final int end;
  private int position;
  private int overlongCount;

  public ByteReader(byte[] data) {
    this(data, 0, data.length);
  }

  public ByteReader(Bytes data) {
    this(data.unsafeArray());
  }

  public ByteReader(byte[] data, int offset, int length) {
    this.data = data;
    this.position = Objects.checkFromIndexSize(offset, length, data.length);
    this.end = offset + length;
  }

  /** The index in the array of the next byte. */
  public int position() {
    return position;
  }

  public int remaining() {
    return end - position;
  }

  public boolean hasRemaining() {
    return position < end;
  }

  /**
   * How many varuints so far were not in their shortest form. While this stays the same, packing
   * what was read gives the same bytes again.
   */
  public int overlongCount() {
    return overlongCount;
  }

  /** A copy of what was read since {@code start}, an earlier {@link #position}. */
  public Bytes bytesSince(int start) {
    return Bytes.copyOf(data, start, position - start);
  }

  public void skip(int length) {
    advance(length);
  }

  public boolean readBool() {
    int flag = readUint8();
    if (flag > 1) {
      throw ErrorCode.ASSERT.because("a flag must be 0 or 1, not " + flag);
    }
    return flag == 1;
  }

  public byte readInt8() {
    return data[advance(1)];
  }

  public int readUint8() {
    return readInt8() & 0xff;
  }

  public short readInt16() {
    return (short) SHORT.get(data, advance(2));
  }

  public int readUint16() {
    return readInt16() & 0xffff;
  }

  public int readInt32() {
    return (int) INT.get(data, advance(4));
  }

  public long readUint32() {
    return readInt32() & 0xffff_ffffL;
  }

  public long readInt64() {
    return (long) LONG.get(data, advance(8));
  }

  /** The raw bits: compare and print them as unsigned. */
  public long readUint64() {
    return readInt64();
  }

  public UInt128 readUint128() {
    long low = readInt64();
    return new UInt128(readInt64(), low);
  }

  /** Like nodeos, stops after five bytes whatever the fifth says, and drops bits beyond 32. */
  public long readVarUint32() {
    int next = readUint8();
    if (next < 0x80) {
      return next;
    }
    long value = next & 0x7f;
    for (int shift = 7; next >= 0x80 && shift < 32; shift += 7) {
      next = readUint8();
      value |= (long) (next & 0x7f) << shift;
    }
    if (next == 0 || next >= 0x80 || value > 0xffff_ffffL) {
      overlongCount++;
    }
    return value & 0xffff_ffffL;
  }

  /** A zigzag-coded signed number. Unlike a varuint, it may go on for any number of bytes. */
  public int readVarInt32() {
    int zigzag = 0;
    int next = 0x80;
    for (int shift = 0; next >= 0x80; shift += 7) {
      next = readUint8();
      zigzag |= (next & 0x7f) << shift;
    }
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  /** Which of a variant's {@code alternatives} follows. */
  public int readVariantIndex(int alternatives) {
    long index = readVarUint32();
    if (index >= alternatives) {
      throw ErrorCode.ASSERT.because(
          "variant " + index + " is unknown: the last is " + (alternatives - 1));
    }
    return (int) index;
  }

  /** The next {@code length} bytes, which have no length prefix. */
  public byte[] readRaw(int length) {
    int start = advance(length);
    return Arrays.copyOfRange(data, start, start + length);
  }

  /** As {@link #readRaw}, into a writer. */
  public void copyTo(ByteWriter out, int length) {
    out.writeRaw(data, advance(length), length);
  }

  /** Bytes with a length prefix. */
  public Bytes readBytes() {
    int length = readBytesSize();
    return Bytes.copyOf(data, advance(length), length);
  }

  /** Bytes that nodeos holds to no limit, such as a row, which may fill a contract's memory. */
  public Bytes readLargeBytes() {
    int length = readLargeBytesSize();
    return Bytes.copyOf(data, advance(length), length);
  }

  /** Bytes that nodeos reads as a list of numbers, and so holds to the lower limit on lists. */
  public Bytes readUint8List() {
    return Bytes.wrap(readRaw(readListSize()));
  }

  /** Text for people. Where the exact bytes matter, use {@link #readBytes}. */
  public String readString() {
    int length = readBytesSize();
    return new String(data, advance(length), length, UTF_8);
  }

  /** The length prefix of bytes or a string, checked against the limit. */
  public int readBytesSize() {
    return readSize(MAX_BYTES_SIZE, "bytes");
  }

  /** The length prefix of {@link #readLargeBytes}. */
  public int readLargeBytesSize() {
    return readSize(Integer.MAX_VALUE, "bytes");
  }

  /** The count before a list, checked against the limit but not against what remains. */
  public int readListSize() {
    return readSize(MAX_LIST_SIZE, "list elements");
  }

  /** An immutable list. */
  public <T> List<T> readList(Function<ByteReader, T> element) {
    int size = readListSize();
    if (size == 0) {
      return List.of();
    }
    if (size == 1) {
      return List.of(element.apply(this));
    }
    var list = new ArrayList<T>(Math.min(size, remaining()));
    for (int i = 0; i < size; i++) {
      list.add(element.apply(this));
    }
    return List.copyOf(list);
  }

  public <T> Optional<T> readOptional(Function<ByteReader, T> value) {
    return readBool() ? Optional.of(value.apply(this)) : Optional.empty();
  }

  public Name readName() {
    return new Name(readInt64());
  }

  public Digest readDigest() {
    return Digest.fromBytes(data, advance(Digest.SIZE));
  }

  public Symbol readSymbol() {
    return new Symbol(readInt64());
  }

  public Asset readAsset() {
    return new Asset(readInt64(), readSymbol());
  }

  public TimePoint readTimePoint() {
    return new TimePoint(readInt64());
  }

  public TimePointSec readTimePointSec() {
    return new TimePointSec(readUint32());
  }

  public BlockTimestamp readBlockTimestamp() {
    return new BlockTimestamp(readUint32());
  }

  private int readSize(int limit, String unit) {
    long size = readVarUint32();
    if (size > limit) {
      throw ErrorCode.ASSERT.because(size + " " + unit + " are more than the limit of " + limit);
    }
    return (int) size;
  }

  /** Moves past {@code length} bytes and returns where they start. */
  private int advance(int length) {
    int start = position;
    if (length < 0 || length > end - start) {
      throw endsEarly(length);
    }
    position = start + length;
    return start;
  }

  private ChainException endsEarly(int wanted) {
    return ErrorCode.OUT_OF_RANGE.because(
        "the data ends early: " + wanted + " more bytes are needed and " + remaining() + " remain");
  }
}
