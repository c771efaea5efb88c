package dev.nyala.statehistory.search;

import dev.nyala.chainbase.Key;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * Pairs of a term and a sequence number that are not yet stored. They lie in flat arrays: with a
 * map of lists, cache misses here were a quarter of the action history's time in a replay.
 */
final class WaitingPostings {
  // A slot's words. NUMBER counts the terms from 1, and is 0 in a free slot.
  private static final int KIND = 0;
  private static final int VALUE = 1;
  private static final int NUMBER = 2;
  private static final int LAST_SEQUENCE = 3;
  private static final int SLOT = 4;

  private static final int FIRST_CAPACITY = 64;

  /** Open addressing, at most half full. */
  private long[] slots = new long[SLOT * FIRST_CAPACITY];

  private final List<Term> terms = new ArrayList<>();
  private int[] termNumbers = new int[FIRST_CAPACITY];
  private long[] sequences = new long[FIRST_CAPACITY];
  private int size;

  int termCount() {
    return terms.size();
  }

  int size() {
    return size;
  }

  /** A term's numbers must not fall. To add a pair again does nothing. */
  void add(long sequence, Term term) {
    int slot = slotOf(term.kind(), term.value());
    if (slots[slot + NUMBER] == 0) {
      terms.add(term);
      slots[slot + KIND] = term.kind();
      slots[slot + VALUE] = term.value();
      slots[slot + NUMBER] = terms.size();
    } else if (slots[slot + LAST_SEQUENCE] == sequence) {
      return;
    }
    slots[slot + LAST_SEQUENCE] = sequence;
    append((int) slots[slot + NUMBER] - 1, sequence);
    if (2 * SLOT * terms.size() > slots.length) {
      grow();
    }
  }

  /** Gives each term, least first, with its numbers in ascending order. */
  void forEach(BiConsumer<Term, long[]> action) {
    int[] counts = new int[terms.size()];
    for (int i = 0; i < size; i++) {
      counts[termNumbers[i]]++;
    }
    long[][] byTerm = new long[counts.length][];
    Arrays.setAll(byTerm, number -> new long[counts[number]]);
    for (int i = size - 1; i >= 0; i--) {
      int number = termNumbers[i];
      byTerm[number][--counts[number]] = sequences[i];
    }
    IntStream.range(0, terms.size())
        .boxed()
        .sorted(Comparator.comparing(terms::get))
        .forEachOrdered(number -> action.accept(terms.get(number), byTerm[number]));
  }

  private void append(int termNumber, long sequence) {
    if (size == sequences.length) {
      termNumbers = Arrays.copyOf(termNumbers, 2 * size);
      sequences = Arrays.copyOf(sequences, 2 * size);
    }
    termNumbers[size] = termNumber;
    sequences[size++] = sequence;
  }

  /** The term's slot, or the free one where it belongs. No one can foresee a key's hash. */
  private int slotOf(long kind, long value) {
    int mask = slots.length - 1;
    int slot = (Key.of(kind, value).hashCode() * SLOT) & mask;
    while (slots[slot + NUMBER] != 0
        && (slots[slot + KIND] != kind || slots[slot + VALUE] != value)) {
      slot = (slot + SLOT) & mask;
    }
    return slot;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (int slot = 0; slot < old.length; slot += SLOT) {
      if (old[slot + NUMBER] != 0) {
        System.arraycopy(old, slot, slots, slotOf(old[slot + KIND], old[slot + VALUE]), SLOT);
      }
    }
  }
}
