package dev.nyala.chainbase;

import java.util.Arrays;

/**
 * The first two words of each key of a {@link ChangeTree}'s node, side by side in one array. They
 * decide nearly every comparison. Each key itself lies elsewhere in the heap, a cache miss away.
 */
final class KeyHeads {
  private static final int WORDS = 2;

  private KeyHeads() {}

  static long[] withRoomFor(int count) {
    return new long[WORDS * count];
  }

  /** Compares the key at a position with another. Zero means that the heads cannot tell. */
  static int compare(long[] heads, int position, Key key) {
    int order = Long.compareUnsigned(heads[WORDS * position], key.word(0));
    return order != 0 ? order : Long.compareUnsigned(heads[WORDS * position + 1], key.word(1));
  }

  /** Positions past the end of {@code heads} are spare room. */
  static long[] copyOfRange(long[] heads, int from, int to) {
    return Arrays.copyOfRange(heads, WORDS * from, WORDS * to);
  }

  static void copy(long[] source, int from, long[] target, int to, int count) {
    System.arraycopy(source, WORDS * from, target, WORDS * to, WORDS * count);
  }

  /** Returns the same array if it has room, and else a new one with some to spare. */
  static long[] inserted(long[] heads, int size, int position, Key key, int spare) {
    long[] target = WORDS * size < heads.length ? heads : copyOfRange(heads, 0, size + spare);
    copy(heads, position, target, position + 1, size - position);
    target[WORDS * position] = key.word(0);
    target[WORDS * position + 1] = key.word(1);
    return target;
  }

  static void dropAt(long[] heads, int size, int position) {
    copy(heads, position + 1, heads, position, size - position - 1);
  }
}
