package dev.nyala.chain.host;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.numeric.Float128;
import dev.nyala.chain.numeric.Int128;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.wasm.LinearMemory;

/** A range that is known to lie in the running contract's memory. */
public record Span(LinearMemory memory, int address, int length) {
  /** Newer host functions refuse ranges that share a byte. */
  static void requireDisjoint(Span... spans) {
    for (int i = 0; i < spans.length; i++) {
      for (int j = 0; j < i; j++) {
        if (Math.min(spans[i].end(), spans[j].end())
            > Math.max(spans[i].address, spans[j].address)) {
          throw ErrorCode.WASM.because("the buffers given to a host function overlap");
        }
      }
    }
  }

  byte[] toArray() {
    return memory.read(address, length);
  }

  Bytes toBytes() {
    return Bytes.wrap(toArray());
  }

  ByteReader reader() {
    return new ByteReader(memory.array(), address, length);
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
    int count = Math.min(length, data.length);
    memory.write(address, data, 0, count);
    return count;
  }

  /** As {@link #putPrefix}, but an empty span asks for the size. */
  int putPrefixOrMeasure(byte[] data) {
    return length == 0 ? data.length : putPrefix(data);
  }

  /** Copies all or nothing, and returns the size either way. */
  int putIfFits(byte[] data) {
    if (data.length <= length) {
      putPrefix(data);
    }
    return data.length;
  }

  /**
   * nodeos writes a misaligned word through a copy, and so after the aligned ones that overlap it.
   */
  boolean isWrittenLate() {
    return address % Long.BYTES != 0;
  }

  private int end() {
    return address + length;
  }
}
