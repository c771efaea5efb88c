package dev.nyala.chain.execution.database;

import dev.nyala.chainbase.Key;
import java.util.Arrays;

/**
 * Numbers entries from 0 in the order in which they are first met. An entry is a few words, of
 * which the first two tell it from the others. One action can meet a million, so none is an object.
 */
final class IteratorNumbers {
  /** Most actions meet a few entries, and searching those beats hashing. */
  private static final int SEARCHED_MAX = 8;

  /** The first word of an entry that has been retired. No other may have it. */
  private static final long RETIRED = -1;

  private static final int ABSENT = -1;
  private static final long[] NO_WORDS = {};
  private static final int[] NO_PLACES = {};

  private final int width;
  private long[] words = NO_WORDS;
  private int size;

  /** An open hash table of numbers plus one. It is filled only when a search needs it. */
  private int[] places = NO_PLACES;

  /** The numbers below this one are in the hash table. */
  private int hashed;

  /** The least and the greatest second word so far. A walk by primary key keeps passing them. */
  private long least = Long.MAX_VALUE;

  private long greatest = Long.MIN_VALUE;

  /** The number that the last search found. */
  private int found;

  IteratorNumbers(int width) {
    this.width = width;
  }

  int size() {
    return size;
  }

  /** Returns the number of an entry, which it is given if it is new. */
  int numberOf(long first, long second) {
    int number = second < least || second > greatest ? ABSENT : search(first, second);
    return number == ABSENT ? append(first, second) : number;
  }

  long word(int number, int position) {
    return words[number * width + position];
  }

  void setWord(int number, int position, long word) {
    words[number * width + position] = word;
  }

  /** Uses a number up: the same entry would get a new one. */
  void retire(int number) {
    setWord(number, 0, RETIRED);
  }

  boolean isRetired(int number) {
    return word(number, 0) == RETIRED;
  }

  private int search(long first, long second) {
    if (size <= SEARCHED_MAX) {
      for (int number = 0; number < size; number++) {
        if (matches(number, first, second)) {
          return number;
        }
      }
      return ABSENT;
    }
    // A second walk meets the entries in the order of the first.
    if (found + 1 < size && matches(found + 1, first, second)) {
      return ++found;
    }
    hashAll();
    found = places[placeOf(first, second)] - 1;
    return found;
  }

  private boolean matches(int number, long first, long second) {
    return word(number, 0) == first && word(number, 1) == second;
  }

  private int append(long first, long second) {
    if (size * width == words.length) {
      words = Arrays.copyOf(words, Math.max(2, 2 * size) * width);
    }
    setWord(size, 0, first);
    setWord(size, 1, second);
    least = Math.min(least, second);
    greatest = Math.max(greatest, second);
    return size++;
  }

  /** The place that holds an entry, or the free one that would. */
  private int placeOf(long first, long second) {
    int mask = places.length - 1;
    int place = Key.of(first, second).hashCode() & mask;
    while (places[place] != 0 && !matches(places[place] - 1, first, second)) {
      place = (place + 1) & mask;
    }
    return place;
  }

  private void hashAll() {
    if (2 * size >= places.length) {
      places = new int[4 * Integer.highestOneBit(size)];
      hashed = 0;
    }
    for (; hashed < size; hashed++) {
      if (!isRetired(hashed)) {
        places[placeOf(word(hashed, 0), word(hashed, 1))] = hashed + 1;
      }
    }
  }
}
