package dev.nyala.chainbase;

import static java.util.Objects.requireNonNull;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A set of immutable rows, and the index of them by primary key. That index is the fastest, so the
 * primary key should be what rows are most often found by. An update cannot change it.
 *
 * @param <R> the row type
 */
public final class Table<R> extends Index<R> {
  private final RowCodec<R> codec;
  private final @Nullable RowPayload<R> payload;
  private final Function<R, Key> primaryKey;

  Table(String name, int ordinal, RowCodec<R> codec, Function<R, Key> primaryKey) {
    super(name, ordinal);
    this.codec = codec;
    this.payload = codec.payload();
    this.primaryKey = primaryKey;
  }

  @Override
  public Table<R> table() {
    return this;
  }

  @Override
  public Key keyOf(R row) {
    return primaryKey.apply(row);
  }

  /** Returns the row that is stored as these bytes. */
  public R rowOf(byte[] stored) {
    return codec.decode(stored);
  }

  /** Estimates the heap bytes that a row holds. */
  public int weightOf(R row) {
    return codec.weight(row);
  }

  @Override
  R row(Object value, StateReader state) {
    return row(value);
  }

  @Override
  byte[] encode(Object value) {
    return codec.encode(row(value));
  }

  Function<R, ByteBuffer> encoder() {
    return codec.encoder();
  }

  @Override
  Object decode(byte[] bytes) {
    return codec.decode(bytes);
  }

  @Override
  int weight(Object value) {
    return weightOf(row(value));
  }

  boolean hasPayload() {
    return payload != null;
  }

  @Override
  @Nullable MemorySegment largePayload(@Nullable Object value) {
    if (payload == null || value == null) {
      return null;
    }
    R row = row(value);
    return payload.sizeOf(row) < ScratchMemory.PAYLOAD_BYTES_MIN ? null : payload.of(row);
  }

  /** Returns the same row with its payload in scratch memory. */
  Object movedTo(ScratchMemory scratch, Object value) {
    R row = row(value);
    return requireNonNull(payload).movedTo(row, scratch.copyOf(payload.of(row)));
  }

  /** Returns the same row with its payload in the heap. */
  Object movedToHeap(Object value) {
    R row = row(value);
    byte[] copy = requireNonNull(payload).of(row).toArray(ValueLayout.JAVA_BYTE);
    return payload.movedTo(row, MemorySegment.ofArray(copy));
  }

  @Override
  Object decodeInPlace(MemorySegment stored) {
    Object row =
        payload == null || stored.byteSize() < ScratchMemory.PAYLOAD_BYTES_MIN
            ? null
            : payload.decodeInPlace(stored);
    return row != null && largePayload(row) != null ? row : super.decodeInPlace(stored);
  }

  @SuppressWarnings("unchecked") // Only rows of this table are ever filed under it.
  R row(Object value) {
    return (R) value;
  }
}
