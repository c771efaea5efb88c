package dev.nyala.protocol;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CodingErrorAction;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An immutable string of bytes, compared by content. Nearly all are arrays; what a costly
 * transaction makes or reads in bulk may lie off the heap.
 */
public final class Bytes implements Comparable<Bytes> {
  public static final Bytes EMPTY = new Bytes(new byte[0]);

  /** A byte[] or a MemorySegment, in one field so that the many small ones stay small. */
  private final Object content;

  private Bytes(Object content) {
    this.content = content;
  }

  /** Takes {@code array} over without a copy: the caller must never change it again. */
  public static Bytes wrap(byte[] array) {
    return array.length == 0 ? EMPTY : new Bytes(array);
  }

  /** Takes memory over without a copy. The bytes can be read for as long as it can. */
  public static Bytes wrap(MemorySegment memory) {
    return new Bytes(memory);
  }

  public static Bytes copyOf(byte[] array) {
    return wrap(array.clone());
  }

  public static Bytes copyOf(byte[] array, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, array.length);
    return length == 0 ? EMPTY : new Bytes(Arrays.copyOfRange(array, offset, offset + length));
  }

  public static Bytes ofUtf8(String text) {
    return wrap(text.getBytes(UTF_8));
  }

  public static Bytes fromHex(String hex) {
    if (hex.length() % 2 != 0) {
      throw ErrorCode.ASSERT.because("hex text needs two digits a byte, but has " + hex.length());
    }
    try {
      return wrap(HexFormat.of().parseHex(hex));
    } catch (IllegalArgumentException e) {
      throw ErrorCode.UNSPECIFIED.because("hex text may hold only 0-9 and a-f");
    }
  }

  public int size() {
    return content instanceof byte[] array ? array.length : (int) segment().byteSize();
  }

  public boolean isEmpty() {
    return size() == 0;
  }

  public byte get(int index) {
    return content instanceof byte[] array ? array[index] : segment().get(JAVA_BYTE, index);
  }

  public Bytes slice(int offset, int length) {
    return wrap(segment().asSlice(offset, length).toArray(JAVA_BYTE));
  }

  public void copyTo(int from, byte[] target, int targetOffset, int length) {
    if (content instanceof byte[] array) {
      System.arraycopy(array, from, target, targetOffset, length);
    } else {
      MemorySegment.copy(segment(), JAVA_BYTE, from, target, targetOffset, length);
    }
  }

  /** A copy of the content. */
  public byte[] toArray() {
    return content instanceof byte[] array ? array.clone() : segment().toArray(JAVA_BYTE);
  }

  /** Whether {@link #unsafeArray} makes no copy. */
  public boolean isArray() {
    return content instanceof byte[];
  }

  /** The content itself if it is an array, for hot paths that only read it. Never change it. */
  public byte[] unsafeArray() {
    return content instanceof byte[] array ? array : toArray();
  }

  /** The content itself, wherever it is. Never change it. */
  public MemorySegment segment() {
    return content instanceof byte[] array ? MemorySegment.ofArray(array) : (MemorySegment) content;
  }

  public ByteBuffer asReadOnlyBuffer() {
    return ByteBuffer.wrap(unsafeArray()).asReadOnlyBuffer();
  }

  /** The content as text; what is not UTF-8 becomes the replacement character. */
  public String toUtf8() {
    return new String(unsafeArray(), UTF_8);
  }

  /** The content as text; what is not UTF-8 is dropped, as nodeos does when it prints it. */
  public String toValidUtf8() {
    String text = toUtf8();
    if (text.indexOf('\ufffd') < 0) {
      return text;
    }
    CharBuffer valid = CharBuffer.allocate(size());
    UTF_8
        .newDecoder()
        .onMalformedInput(CodingErrorAction.IGNORE)
        .decode(asReadOnlyBuffer(), valid, true);
    return valid.flip().toString();
  }

  public String toHex() {
    return HexFormat.of().formatHex(unsafeArray());
  }

  @Override
  public int compareTo(Bytes other) {
    return Arrays.compareUnsigned(unsafeArray(), other.unsafeArray());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bytes that && Arrays.equals(unsafeArray(), that.unsafeArray());
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(unsafeArray());
  }

  @Override
  public String toString() {
    return toHex();
  }
}
