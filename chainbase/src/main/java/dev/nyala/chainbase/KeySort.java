package dev.nyala.chainbase;

import java.util.Arrays;

/**
 * A radix sort of the entries of an {@link EntryBuffer}, from the front of their keys. It works on
 * a copy of one word of each key, so that it seldom follows an offset, and passes over the bits
 * that a group of keys shares, as most of the state's keys share their first word.
 */
final class KeySort {
  /** An offset and a word, twice. */
  static final int BYTES_PER_ENTRY = 2 * (Integer.BYTES + Long.BYTES);

  private static final int DIGIT_BITS_MAX = 12;
  private static final int INSERTION_MAX = 24;

  private final byte[] packed;
  private final int longestKey;
  private final int[] offsets;
  private final long[] words;
  private final int[] movedOffsets;
  private final long[] movedWords;
  private final int[] places = new int[1 << DIGIT_BITS_MAX];

  private KeySort(byte[] packed, int[] offsets, int count, int longestKey) {
    this.packed = packed;
    this.offsets = offsets;
    this.longestKey = longestKey;
    words = new long[count];
    movedOffsets = new int[count];
    movedWords = new long[count];
  }

  /** Puts the first {@code count} offsets in the order of their entries' keys. */
  static void sort(byte[] packed, int[] offsets, int count, int longestKey) {
    var sort = new KeySort(packed, offsets, count, longestKey);
    sort.loadWords(0, count, 0);
    sort.sort(0, count, 0);
  }

  /** Sorts entries whose keys agree before {@code depth}, and whose words are those from there. */
  private void sort(int from, int to, int depth) {
    long differing;
    while ((differing = differingBits(from, to)) == 0) {
      if (depth >= longestKey) {
        return;
      }
      depth += Long.BYTES;
      loadWords(from, to, depth);
    }
    int unsortedBits = 0;
    if (to - from <= INSERTION_MAX) {
      insertEach(from, to);
    } else {
      int digitBits = Math.min(DIGIT_BITS_MAX, bitLength(to - from));
      unsortedBits = Math.max(0, bitLength(differing) - digitBits);
      distribute(from, to, unsortedBits, (1 << digitBits) - 1);
    }
    for (int start = from, end; start < to; start = end) {
      end = start + 1;
      while (end < to && (words[end] ^ words[start]) >>> unsortedBits == 0) {
        end++;
      }
      if (end - start > 1) {
        sort(start, end, depth);
      }
    }
  }

  /** Keys that agree to the end differ at most in trailing zeros, so their lengths come last. */
  private void loadWords(int from, int to, int depth) {
    for (int i = from; i < to; i++) {
      int keyAt = offsets[i] + EntryBuffer.SIZES_BYTES;
      int length = EntryBuffer.keyLength(packed, offsets[i]);
      words[i] = depth < longestKey ? Key.readWord(packed, keyAt + depth, keyAt + length) : length;
    }
  }

  private long differingBits(int from, int to) {
    long differing = 0;
    for (int i = from + 1; i < to; i++) {
      differing |= words[i] ^ words[from];
    }
    return differing;
  }

  private void distribute(int from, int to, int shift, int mask) {
    Arrays.fill(places, 0, mask + 1, 0);
    for (int i = from; i < to; i++) {
      places[(int) (words[i] >>> shift) & mask]++;
    }
    for (int digit = 0, next = from; digit <= mask; digit++) {
      int count = places[digit];
      places[digit] = next;
      next += count;
    }
    for (int i = from; i < to; i++) {
      int place = places[(int) (words[i] >>> shift) & mask]++;
      movedWords[place] = words[i];
      movedOffsets[place] = offsets[i];
    }
    System.arraycopy(movedWords, from, words, from, to - from);
    System.arraycopy(movedOffsets, from, offsets, from, to - from);
  }

  private void insertEach(int from, int to) {
    for (int i = from + 1; i < to; i++) {
      long word = words[i];
      int offset = offsets[i];
      int place = i;
      for (; place > from && Long.compareUnsigned(words[place - 1], word) > 0; place--) {
        words[place] = words[place - 1];
        offsets[place] = offsets[place - 1];
      }
      words[place] = word;
      offsets[place] = offset;
    }
  }

  private static int bitLength(long value) {
    return Long.SIZE - Long.numberOfLeadingZeros(value);
  }
}
