package dev.nyala.chainbase;

import java.util.Arrays;

/** Joins parts into a {@link Key} that sorts by the first part, then the second, and so on. */
public final class KeyBuilder {
  private byte[] bytes = new byte[48];
  private int length;

  KeyBuilder() {}

  /** Appends an unsigned 64-bit number; see {@link Key#signed} for a signed one. */
  public KeyBuilder u64(long value) {
    return number(value, 8);
  }

  /** Appends bytes as they are. Right for a part of fixed length, or for the last part. */
  public KeyBuilder fixed(byte[] part) {
    reserve(part.length);
    System.arraycopy(part, 0, bytes, length, part.length);
    length += part.length;
    return this;
  }

  /** Returns the key of the parts so far. The builder can go on. */
  public Key build() {
    return Key.ofBytes(bytes, 0, length);
  }

  private KeyBuilder number(long value, int size) {
    reserve(size);
    for (int shift = 8 * (size - 1); shift >= 0; shift -= 8) {
      bytes[length++] = (byte) (value >>> shift);
    }
    return this;
  }

  private void reserve(int more) {
    if (length + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (length + more));
    }
  }
}
