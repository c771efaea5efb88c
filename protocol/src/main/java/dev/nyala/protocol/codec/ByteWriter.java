package dev.nyala.protocol.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Asset;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.UInt128;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Writes binary values to a growing array. Each method mirrors one of {@link ByteReader}. */
public final class ByteWriter {
  private static final VarHandle SHORT =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private byte[] data;
  private int size;

  public ByteWriter() {
    this(128);
  }

  public ByteWriter(int expectedSize) {
    data = new byte[expectedSize];
  }

  /** How many bytes {@link #writeVarUint32} takes for {@code value}. */
  public static int varUintSize(long value) {
    return (38 - Integer.numberOfLeadingZeros((int) value | 1)) / 7;
  }

  public int size() {
    return size;
  }

  /** Forgets the content and keeps the space. */
  public ByteWriter reset() {
    size = 0;
    return this;
  }

  public byte[] toArray() {
    return Arrays.copyOf(data, size);
  }

  public Bytes toBytes() {
    return Bytes.wrap(toArray());
  }

  /**
   * The array behind the writer, whose first {@link #size} bytes are valid until the next write.
   */
  public byte[] unsafeArray() {
    return data;
  }

  /** The SHA-256 hash of the content. */
  public Digest digest() {
    return Digest.of(data, 0, size);
  }

  public ByteWriter write(Packable value) {
    value.write(this);
    return this;
  }

  public ByteWriter writeBool(boolean value) {
    return writeUint8(value ? 1 : 0);
  }

  public ByteWriter writeUint8(int value) {
    int at = reserve(1);
    data[at] = (byte) value;
    return this;
  }

  public ByteWriter writeUint16(int value) {
    int at = reserve(2);
    SHORT.set(data, at, (short) value);
    return this;
  }

  public ByteWriter writeInt32(int value) {
    int at = reserve(4);
    INT.set(data, at, value);
    return this;
  }

  public ByteWriter writeUint32(long value) {
    return writeInt32((int) value);
  }

  public ByteWriter writeInt64(long value) {
    int at = reserve(8);
    LONG.set(data, at, value);
    return this;
  }

  public ByteWriter writeUint64(long value) {
    return writeInt64(value);
  }

  public ByteWriter writeUint128(UInt128 value) {
    return writeInt64(value.low()).writeInt64(value.high());
  }

  public ByteWriter writeVarUint32(long value) {
    int rest = (int) value;
    for (; (rest & ~0x7f) != 0; rest >>>= 7) {
      writeUint8(rest | 0x80);
    }
    return writeUint8(rest);
  }

  public ByteWriter writeVarInt32(int value) {
    return writeVarUint32(Integer.toUnsignedLong((value << 1) ^ (value >> 31)));
  }

  /** Bytes with no length prefix. */
  public ByteWriter writeRaw(byte[] bytes, int offset, int length) {
    int at = reserve(length);
    System.arraycopy(bytes, offset, data, at, length);
    return this;
  }

  public ByteWriter writeRaw(byte[] bytes) {
    return writeRaw(bytes, 0, bytes.length);
  }

  public ByteWriter writeRaw(Bytes bytes) {
    int at = reserve(bytes.size());
    bytes.copyTo(0, data, at, bytes.size());
    return this;
  }

  /** Bytes with a length prefix. */
  public ByteWriter writeBytes(byte[] bytes) {
    return writeSize(bytes.length, ByteReader.MAX_BYTES_SIZE, "bytes").writeRaw(bytes);
  }

  public ByteWriter writeBytes(Bytes bytes) {
    return writeSize(bytes.size(), ByteReader.MAX_BYTES_SIZE, "bytes").writeRaw(bytes);
  }

  /** See {@link ByteReader#readLargeBytes}. */
  public ByteWriter writeLargeBytes(Bytes bytes) {
    return writeVarUint32(bytes.size()).writeRaw(bytes);
  }

  public ByteWriter writeString(String text) {
    return writeBytes(text.getBytes(UTF_8));
  }

  public ByteWriter writeList(List<? extends Packable> list) {
    writeListSize(list.size());
    for (Packable element : list) {
      element.write(this);
    }
    return this;
  }

  public <T> ByteWriter writeList(Collection<T> list, BiConsumer<ByteWriter, T> writeElement) {
    writeListSize(list.size());
    for (T element : list) {
      writeElement.accept(this, element);
    }
    return this;
  }

  public ByteWriter writeListSize(int count) {
    return writeSize(count, ByteReader.MAX_LIST_SIZE, "list elements");
  }

  public ByteWriter writeOptional(Optional<? extends Packable> value) {
    writeBool(value.isPresent());
    return value.isPresent() ? write(value.get()) : this;
  }

  public <T> ByteWriter writeOptional(Optional<T> value, BiConsumer<ByteWriter, T> writeValue) {
    writeBool(value.isPresent());
    if (value.isPresent()) {
      writeValue.accept(this, value.get());
    }
    return this;
  }

  public ByteWriter writeName(Name name) {
    return writeInt64(name.bits());
  }

  public ByteWriter writeDigest(Digest digest) {
    int at = reserve(Digest.SIZE);
    digest.copyTo(data, at);
    return this;
  }

  public ByteWriter writeSymbolCode(SymbolCode code) {
    return writeInt64(code.bits());
  }

  public ByteWriter writeSymbol(Symbol symbol) {
    return writeInt64(symbol.bits());
  }

  public ByteWriter writeAsset(Asset asset) {
    return writeInt64(asset.amount()).writeSymbol(asset.symbol());
  }

  public ByteWriter writeTimePoint(TimePoint time) {
    return writeInt64(time.micros());
  }

  public ByteWriter writeTimePointSec(TimePointSec time) {
    return writeUint32(time.seconds());
  }

  public ByteWriter writeBlockTimestamp(BlockTimestamp time) {
    return writeUint32(time.slot());
  }

  private ByteWriter writeSize(int count, int limit, String unit) {
    if (count > limit) {
      throw ErrorCode.ASSERT.because(count + " " + unit + " are more than the limit of " + limit);
    }
    return writeVarUint32(count);
  }

  /** Makes room for {@code length} bytes and returns where they start. May replace the array. */
  private int reserve(int length) {
    int start = size;
    if (length > data.length - start) {
      data = Arrays.copyOf(data, Math.max(Math.addExact(start, length), 2 * data.length));
    }
    size = start + length;
    return start;
  }
}
