package dev.nyala.protocol.codec;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decodes values whose sizes are not known ahead from a stream of any length, in bounded memory.
 */
public final class ValueStream {
  /** Far above the largest block, contract or ABI that a chain's limits allow. */
  public static final int MAX_VALUE_BYTES = 128 << 20;

  private static final int REFILL_BELOW = 32 << 10;

  private final InputStream source;
  private byte[] buffer = new byte[256 << 10];
  private int start;
  private int end;
  private long position;
  private boolean exhausted;
  private @Nullable ByteReader reader;

  /** The position is that of the source's next byte in its file. */
  public ValueStream(InputStream source, long position) {
    this.source = source;
    this.position = position;
  }

  public long position() {
    return position;
  }

  public boolean isAtEnd() throws IOException {
    return start == end && !refill();
  }

  /**
   * Decodes the next value. The decoder may be called again with more bytes, so it must have no
   * other effect.
   *
   * @throws ChainException if the bytes are no such value, or end too soon; the position then stays
   */
  public <T> T read(Function<ByteReader, T> decode) throws IOException {
    if (end - start < REFILL_BELOW) {
      refill();
    }
    while (true) {
      ByteReader in = reader();
      try {
        T value = decode.apply(in);
        advance(end - start - in.remaining());
        return value;
      } catch (ChainException error) {
        if (!error.isKindOf(ErrorCode.OUT_OF_RANGE) || !refill()) {
          throw error;
        }
      }
    }
  }

  /** Returns false if the stream ends first. */
  public boolean skip(long count) throws IOException {
    for (long left = count; left > 0; ) {
      if (isAtEnd()) {
        return false;
      }
      int step = (int) Math.min(left, end - start);
      advance(step);
      left -= step;
    }
    return true;
  }

  /** A new one for each value would be most of what the load of a snapshot allocates. */
  private ByteReader reader() {
    if (reader == null || reader.position() != start || reader.overlongCount() > 0) {
      reader = new ByteReader(buffer, start, end - start);
    }
    return reader;
  }

  private void advance(int count) {
    start += count;
    position += count;
  }

  @CanIgnoreReturnValue
  private boolean refill() throws IOException {
    int kept = end - start;
    if (exhausted || kept >= MAX_VALUE_BYTES) {
      return false;
    }
    byte[] target = kept > buffer.length / 2 ? new byte[buffer.length * 2] : buffer;
    System.arraycopy(buffer, start, target, 0, kept);
    buffer = target;
    reader = null;
    start = 0;
    end = kept + source.readNBytes(buffer, kept, buffer.length - kept);
    exhausted = end < buffer.length;
    return end > kept;
  }
}
