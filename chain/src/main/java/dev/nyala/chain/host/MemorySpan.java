package dev.nyala.chain.host;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.execution.database.ContractBuffer;
import dev.nyala.chain.numeric.Float128;
import dev.nyala.chain.numeric.Int128;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.wasm.LinearMemory;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;

/**
 * A range that is known to lie in the running contract's memory. It may be far longer than the
 * value in it, and than the heap: copy only what is needed.
 *
 * @param address unsigned
 */
public record MemorySpan(LinearMemory memory, int address, long size) implements ContractBuffer {
  /** More than any value of a fixed size, and than most others. */
  private static final int SHORT_BYTES = 2_048;

  /** Under 0.2 ms of work for the slowest hash. */
  private static final int CHUNK_BYTES = 16 * 1_024;

  /** The string at an address, without the zero that ends it. */
  static MemorySpan ofString(LinearMemory memory, int address) {
    return new MemorySpan(memory, address, memory.stringLength(address));
  }

  /** Newer host functions refuse ranges that share a byte. */
  static void requireDisjoint(MemorySpan... spans) {
    for (int i = 0; i < spans.length; i++) {
      for (int j = 0; j < i; j++) {
        if (Math.min(spans[i].end(), spans[j].end())
            > Math.max(spans[i].start(), spans[j].start())) {
          throw ErrorCode.WASM.because("the buffers given to a host function overlap");
        }
      }
    }
  }

  /** The size, or the largest int if it is more. */
  @Override
  public int length() {
    return (int) Math.min(size, Integer.MAX_VALUE);
  }

  byte[] toArray() {
    return prefix(length());
  }

  /** A copy of at most that many bytes. */
  byte[] prefix(int most) {
    return memory.read(address, Math.min(length(), most));
  }

  /** For a value of a fixed size. A far longer span is cut, and the caller still refuses it. */
  byte[] toFixedArray() {
    return prefix(SHORT_BYTES);
  }

  /** Hands over the content in order, each time as an array and the bytes of it that count. */
  void forEachChunk(ObjIntConsumer<byte[]> consumer) {
    var chunk = new byte[Math.min(length(), CHUNK_BYTES)];
    for (long done = 0; done < size; done += chunk.length) {
      int count = (int) Math.min(size - done, chunk.length);
      memory.read(address + (int) done, chunk, count);
      consumer.accept(chunk, count);
    }
  }

  @Override
  public Bytes toBytes() {
    return Bytes.wrap(toArray());
  }

  @Override
  public void copyTo(byte[] target) {
    memory.read(address, target, length());
  }

  /** The content without a copy, for a function that may refuse it early. It must not be kept. */
  Bytes view() {
    return Bytes.wrap(memory.view(address, length()));
  }

  ByteReader reader() {
    return new ByteReader(toArray());
  }

  /** Reads the value at the start, at a cost that does not depend on what follows it. */
  <T> T unpack(Function<ByteReader, T> value) {
    for (long tried = SHORT_BYTES; tried < length(); tried *= 8) {
      try {
        return value.apply(new ByteReader(prefix((int) tried)));
      } catch (ChainException refusal) {
        if (refusal.errorCode() != ErrorCode.OUT_OF_RANGE) {
          throw refusal;
        }
      }
    }
    return value.apply(reader());
  }

  Int128 getInt128() {
    return new Int128(memory.getLong(address + Long.BYTES), memory.getLong(address));
  }

  void put(long value) {
    memory.putLong(address, value);
  }

  void put(Int128 value) {
    put(value.low());
    memory.putLong(address + Long.BYTES, value.high());
  }

  void put(Float128 value) {
    put(value.bits());
  }

  /** Copies as much as fits, and returns how much that was. */
  @CanIgnoreReturnValue
  int putPrefix(byte[] data) {
    int count = Math.min(length(), data.length);
    memory.write(address, data, 0, count);
    return count;
  }

  /** Copies as much as fits from an offset within the data, and returns how much that was. */
  @CanIgnoreReturnValue
  int putPart(Bytes data, int offset) {
    int count = Math.min(length(), data.size() - offset);
    if (data.isArray()) {
      memory.write(address, data.unsafeArray(), offset, count);
    } else {
      memory.write(address, data.segment(), offset, count);
    }
    return count;
  }

  /** As {@link #putPrefix}, but an empty span asks for the size. */
  int putPrefixOrMeasure(Bytes data) {
    return size == 0 ? data.size() : putPart(data, 0);
  }

  /** Copies all or nothing, and returns the size either way. */
  int putIfFits(byte[] data) {
    if (data.length <= size) {
      putPrefix(data);
    }
    return data.length;
  }

  /**
   * Whether nodeos writes this word after the call's other results. It does so for a misaligned
   * word, which it writes through a copy. The order matters when a contract's buffers overlap.
   */
  boolean isWrittenLate() {
    return address % Long.BYTES != 0;
  }

  private long start() {
    return Integer.toUnsignedLong(address);
  }

  private long end() {
    return start() + size;
  }
}
