package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Entry;
import java.util.Arrays;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Walks entries as bytes, with no object for any of them. It stands on one at a time, whose key and
 * value lie side by side in an array until the next step.
 */
public abstract class EntryCursor {
  private byte[] bytes = {};
  private int keyAt;
  private int keyLength;
  private int valueLength;

  EntryCursor() {}

  /** Moves to the next entry, and tells whether there was one. */
  public abstract boolean next();

  /** Returns the array that holds the entry, which must not be changed. */
  public final byte[] bytes() {
    return bytes;
  }

  /** Returns where in the array the key begins. */
  public final int keyAt() {
    return keyAt;
  }

  /** Returns the bytes in the key. */
  public final int keyLength() {
    return keyLength;
  }

  /** Returns where in the array the value begins, which is where the key ends. */
  public final int valueAt() {
    return keyAt + keyLength;
  }

  /** Returns the bytes in the value. */
  public final int valueLength() {
    return valueLength;
  }

  /** As {@link Key#word}. */
  public final long keyWord(int position) {
    return Key.readWord(bytes, keyAt + position * Long.BYTES, valueAt());
  }

  /** Compares this key with the one that another cursor stands on. */
  public final int compareKeys(EntryCursor other) {
    return Arrays.compareUnsigned(
        bytes, keyAt, valueAt(), other.bytes, other.keyAt, other.valueAt());
  }

  /** Returns a copy of the key. */
  public final Key key() {
    return Key.ofBytes(bytes, keyAt, valueAt());
  }

  /** Returns a copy of the value. */
  public final byte[] value() {
    return Arrays.copyOfRange(bytes, valueAt(), valueAt() + valueLength);
  }

  final void standOn(byte[] bytes, int keyAt, int keyLength, int valueLength) {
    this.bytes = bytes;
    this.keyAt = keyAt;
    this.keyLength = keyLength;
    this.valueLength = valueLength;
  }

  final void standOn(EntryCursor other) {
    standOn(other.bytes, other.keyAt, other.keyLength, other.valueLength);
  }

  final void standOn(Key key, byte[] value) {
    byte[] both = new byte[key.length() + value.length];
    key.copyTo(both, 0);
    System.arraycopy(value, 0, both, key.length(), value.length);
    standOn(both, 0, key.length(), value.length);
  }

  /** Lists copies of the remaining entries. */
  final Iterator<Entry> copies() {
    return new RowIterator<>() {
      @Override
      @Nullable Entry find() {
        return EntryCursor.this.next() ? new Entry(key(), value()) : null;
      }
    };
  }
}
