package dev.nyala.chainbase;

import java.lang.foreign.MemorySegment;

/**
 * The part of a table's rows that can be large, and that a layer may therefore keep off the heap.
 *
 * <p>The payload of a row that a layer returns may be readable only until that layer ends. It must
 * not be put in another row.
 *
 * @param <R> the row type
 */
public interface RowPayload<R> {
  /** Returns the size of a row's payload. */
  int sizeOf(R row);

  /** Returns a row's payload where it is, without a copy. */
  MemorySegment of(R row);

  /** Returns the same row, with its payload in another place. */
  R movedTo(R row, MemorySegment payload);

  /** As {@link RowCodec#decode}, but the payload stays a slice of {@code stored}. */
  R decodeInPlace(MemorySegment stored);
}
