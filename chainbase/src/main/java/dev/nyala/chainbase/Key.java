package dev.nyala.chainbase;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * An immutable string of bytes of any length, ordered as unsigned bytes.
 *
 * <p>The bytes are held as big-endian words, padded with zeros. Nearly every key is at most three
 * words long, and is then a single small object that compares without a loop.
 */
public final class Key implements Comparable<Key> {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  private static final ValueLayout.OfLong NATIVE_WORD =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.BIG_ENDIAN);
  private static final int INLINE_WORDS = 3;
  private static final long[] NO_TAIL = {};

  // Contracts choose keys, so they must not be able to foresee which ones collide. Nothing is ever
  // listed in hash order, which keeps behaviour the same from run to run.
  private static final long HASH_SEED = System.nanoTime() * 0x9E3779B97F4A7C15L;

  /** The key of no bytes: the least key, a prefix of every key, and the key of a lone row. */
  public static final Key EMPTY = new Key(0, 0, 0, NO_TAIL, 0);

  private final long first;
  private final long second;
  private final long third;
  private final long[] tail;
  private final int length;

  private Key(long first, long second, long third, long[] tail, int length) {
    this.first = first;
    this.second = second;
    this.third = third;
    this.tail = tail;
    this.length = length;
  }

  /** Returns the key of one number, in unsigned order. */
  public static Key of(long a) {
    return new Key(a, 0, 0, NO_TAIL, 8);
  }

  /** Returns the key of two numbers, each in unsigned order. */
  public static Key of(long a, long b) {
    return new Key(a, b, 0, NO_TAIL, 16);
  }

  /** Returns the key of three numbers, each in unsigned order. */
  public static Key of(long a, long b, long c) {
    return new Key(a, b, c, NO_TAIL, 24);
  }

  /** Returns the key of four or more numbers, each in unsigned order. */
  public static Key of(long a, long b, long c, long... more) {
    return new Key(a, b, c, more.clone(), (INLINE_WORDS + more.length) * Long.BYTES);
  }

  /** Returns the key made of exactly these bytes. */
  public static Key ofBytes(byte[] bytes) {
    return ofBytes(bytes, 0, bytes.length);
  }

  static Key ofBytes(byte[] bytes, int from, int to) {
    long[] tail = newTail(to - from);
    for (int i = 0; i < tail.length; i++) {
      tail[i] = readWord(bytes, from + (INLINE_WORDS + i) * Long.BYTES, to);
    }
    return new Key(
        readWord(bytes, from, to),
        readWord(bytes, from + 8, to),
        readWord(bytes, from + 16, to),
        tail,
        to - from);
  }

  /** Returns the key made of so many bytes of memory. */
  public static Key read(MemorySegment memory, long offset, int length) {
    if (length % Long.BYTES != 0) {
      return ofBytes(memory.asSlice(offset, length).toArray(ValueLayout.JAVA_BYTE));
    }
    long[] tail = newTail(length);
    for (int i = 0; i < tail.length; i++) {
      tail[i] = memory.get(NATIVE_WORD, offset + (long) (INLINE_WORDS + i) * Long.BYTES);
    }
    return new Key(
        length > 0 ? memory.get(NATIVE_WORD, offset) : 0,
        length > 8 ? memory.get(NATIVE_WORD, offset + 8) : 0,
        length > 16 ? memory.get(NATIVE_WORD, offset + 16) : 0,
        tail,
        length);
  }

  /** Starts a key whose parts are not all 64-bit numbers. */
  public static KeyBuilder builder() {
    return new KeyBuilder();
  }

  /** Maps a signed number to the word that sorts in its place: {@code Key.of(signed(time), id)}. */
  public static long signed(long value) {
    return value ^ Long.MIN_VALUE;
  }

  /** Returns the number of bytes. */
  public int length() {
    return length;
  }

  /** Returns the eight bytes from {@code 8 * position} as a number, with zeros past the end. */
  public long word(int position) {
    return switch (position) {
      case 0 -> first;
      case 1 -> second;
      case 2 -> third;
      default -> position - INLINE_WORDS < tail.length ? tail[position - INLINE_WORDS] : 0;
    };
  }

  /** Returns a copy of the bytes. */
  public byte[] toBytes() {
    byte[] bytes = new byte[length];
    copyTo(bytes, 0);
    return bytes;
  }

  void copyTo(byte[] bytes, int at) {
    int whole = length / Long.BYTES;
    if (whole > 0) {
      WORD.set(bytes, at, first);
    }
    if (whole > 1) {
      WORD.set(bytes, at + Long.BYTES, second);
    }
    for (int i = 2; i < whole; i++) {
      WORD.set(bytes, at + i * Long.BYTES, word(i));
    }
    for (int i = whole * Long.BYTES; i < length; i++) {
      bytes[at + i] = (byte) (word(whole) >>> (56 - 8 * (i % Long.BYTES)));
    }
  }

  /** Writes the bytes, and then zeros up to a whole number of words. */
  public void writePadded(MemorySegment memory, long offset) {
    for (int i = 0; i * Long.BYTES < length; i++) {
      memory.set(NATIVE_WORD, offset + (long) i * Long.BYTES, word(i));
    }
  }

  /** Tells whether this is the least key above {@code other}. */
  public boolean isSuccessorOf(Key other) {
    return length == other.length + 1
        && first == other.first
        && second == other.second
        && third == other.third
        && (length <= INLINE_WORDS * Long.BYTES || equals(other.successor()));
  }

  /** Returns the least key above this one. */
  public Key successor() {
    return resized(length + 1);
  }

  /** Returns the key whose successor this is, or null if there is none. */
  @Nullable Key predecessor() {
    int last = length - 1;
    if (last < 0 || (byte) (word(last / Long.BYTES) >>> (56 - 8 * (last % Long.BYTES))) != 0) {
      return null;
    }
    return resized(last);
  }

  /** Returns the least key above all that start with this one, or null if there is none. */
  @Nullable Key prefixEnd() {
    if (length == 8 && first != -1) {
      return of(first + 1).resized(8 - Long.numberOfTrailingZeros(first + 1) / 8);
    }
    byte[] bytes = toBytes();
    for (int i = length - 1; i >= 0; i--) {
      if (++bytes[i] != 0) {
        return ofBytes(bytes, 0, i + 1);
      }
    }
    return null;
  }

  /** Adds or drops zero bytes at the end. */
  private Key resized(int newLength) {
    int words = tailWords(newLength);
    long[] newTail = words == tail.length ? tail : Arrays.copyOf(tail, words);
    return new Key(first, second, third, newTail, newLength);
  }

  boolean isBelow(@Nullable Key end) {
    return end == null || compareTo(end) < 0;
  }

  @Override
  public int compareTo(Key other) {
    if (first != other.first) {
      return Long.compareUnsigned(first, other.first);
    }
    if (second != other.second) {
      return Long.compareUnsigned(second, other.second);
    }
    if (third != other.third) {
      return Long.compareUnsigned(third, other.third);
    }
    int byTail = Arrays.compareUnsigned(tail, other.tail);
    return byTail != 0 ? byTail : Integer.compare(length, other.length);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Key key
        && first == key.first
        && second == key.second
        && third == key.third
        && length == key.length
        && (length <= INLINE_WORDS * Long.BYTES || Arrays.equals(tail, key.tail));
  }

  @Override
  public int hashCode() {
    long hash = mix(mix(mix(HASH_SEED ^ first) ^ second) ^ third);
    for (long word : tail) {
      hash = mix(hash ^ word);
    }
    return (int) hash;
  }

  @Override
  public String toString() {
    return HexFormat.of().formatHex(toBytes());
  }

  private static long mix(long value) {
    long odd = 0xD6E8FEB86659FD93L;
    return (value * odd) ^ Math.multiplyHigh(value, odd);
  }

  private static int tailWords(int length) {
    return Math.max(0, Math.ceilDiv(length, Long.BYTES) - INLINE_WORDS);
  }

  private static long[] newTail(int length) {
    int words = tailWords(length);
    return words == 0 ? NO_TAIL : new long[words];
  }

  /** Returns the eight bytes from {@code at} as a number, with zeros from {@code end} on. */
  static long readWord(byte[] bytes, int at, int end) {
    if (at + Long.BYTES <= end) {
      return (long) WORD.get(bytes, at);
    }
    long word = 0;
    for (int i = at; i < end; i++) {
      word |= (bytes[i] & 0xFFL) << (56 - 8 * (i - at));
    }
    return word;
  }
}
