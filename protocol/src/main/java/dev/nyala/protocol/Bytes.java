package dev.nyala.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An immutable string of bytes, compared by content. */
public final class Bytes implements Comparable<Bytes> {
  public static final Bytes EMPTY = new Bytes(new byte[0]);

  private final byte[] array;

  private Bytes(byte[] array) {
    this.array = array;
  }

  /** Takes {@code array} over without a copy: the caller must never change it again. */
  public static Bytes wrap(byte[] array) {
    return array.length == 0 ? EMPTY : new Bytes(array);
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
    return array.length;
  }

  public boolean isEmpty() {
    return array.length == 0;
  }

  public byte get(int index) {
    return array[index];
  }

  public Bytes slice(int offset, int length) {
    return copyOf(array, offset, length);
  }

  public void copyTo(int from, byte[] target, int targetOffset, int length) {
    System.arraycopy(array, from, target, targetOffset, length);
  }

  /** A copy of the content. */
  public byte[] toArray() {
    return array.clone();
  }

  /** The content itself, for hot paths that only read it. Never change it. */
  public byte[] unsafeArray() {
    return array;
  }

  public ByteBuffer asReadOnlyBuffer() {
    return ByteBuffer.wrap(array).asReadOnlyBuffer();
  }

  /** The content as text; what is not UTF-8 becomes the replacement character. */
  public String toUtf8() {
    return new String(array, UTF_8);
  }

  public String toHex() {
    return HexFormat.of().formatHex(array);
  }

  @Override
  public int compareTo(Bytes other) {
    return Arrays.compareUnsigned(array, other.array);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bytes that && Arrays.equals(array, that.array);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(array);
  }

  @Override
  public String toString() {
    return toHex();
  }
}
