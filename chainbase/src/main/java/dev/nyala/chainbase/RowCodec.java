package dev.nyala.chainbase;

import java.nio.ByteBuffer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns a table's immutable rows into bytes and back. It is called from any thread, and only when a
 * row goes to the checkpoint store or comes from it.
 *
 * @param <R> the row type
 */
public interface RowCodec<R> {
  /** Returns the stored form of a row. */
  byte[] encode(R row);

  /** Returns a way for one thread to encode many rows, whose results may share one array. */
  default Function<R, ByteBuffer> encoder() {
    return row -> ByteBuffer.wrap(encode(row));
  }

  /** Returns the row that was stored as {@code bytes}, which it may keep. */
  R decode(byte[] bytes);

  /**
   * Estimates the heap bytes that a row holds, which is what bounds caches and unsaved changes.
   * Rows that can be large must override it, cheaply: it is called on every write.
   */
  default int weight(R row) {
    return 96;
  }

  /** Returns the part of a row that may be kept off the heap, or null if rows have none. */
  default @Nullable RowPayload<R> payload() {
    return null;
  }
}
