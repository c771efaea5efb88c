package dev.nyala.chainbase;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A row with a payload, each byte of which is the same. */
record Blob(long name, MemorySegment payload) {
  private static final class Codec implements RowCodec<Blob>, RowPayload<Blob> {
    @Override
    public byte[] encode(Blob row) {
      byte[] bytes = row.payload.toArray(JAVA_BYTE);
      return ByteBuffer.allocate(Long.BYTES + bytes.length).putLong(row.name).put(bytes).array();
    }

    @Override
    public Blob decode(byte[] bytes) {
      return decodeInPlace(MemorySegment.ofArray(bytes));
    }

    @Override
    public int weight(Blob row) {
      return (int) row.payload.byteSize();
    }

    @Override
    public RowPayload<Blob> payload() {
      return this;
    }

    @Override
    public int sizeOf(Blob row) {
      return (int) row.payload.byteSize();
    }

    @Override
    public MemorySegment of(Blob row) {
      return row.payload;
    }

    @Override
    public Blob movedTo(Blob row, MemorySegment payload) {
      return new Blob(row.name, payload);
    }

    @Override
    public Blob decodeInPlace(MemorySegment stored) {
      byte[] name = stored.asSlice(0, Long.BYTES).toArray(JAVA_BYTE);
      return new Blob(ByteBuffer.wrap(name).getLong(), stored.asSlice(Long.BYTES));
    }
  }

  static final int SIZE = 1_000;

  private static final Schema.Builder BUILDER = Schema.builder();
  static final Table<Blob> BLOBS = BUILDER.table("blob", new Codec(), blob -> Key.of(blob.name));
  static final Schema SCHEMA = BUILDER.build();

  static Blob of(long name, int filling) {
    byte[] bytes = new byte[SIZE];
    Arrays.fill(bytes, (byte) filling);
    return new Blob(name, MemorySegment.ofArray(bytes));
  }

  boolean isOnHeap() {
    return !payload.isNative();
  }

  @Override
  public String toString() {
    return name + ":" + payload.get(JAVA_BYTE, 0) + ".." + payload.get(JAVA_BYTE, SIZE - 1);
  }
}
