package dev.nyala.config;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Guesses what a mistyped name was meant to be. */
final class Spelling {
  private Spelling() {}

  /** The one of the choices that takes the fewest edits to reach. */
  static String nearest(String mistyped, Collection<String> choices) {
    return Collections.min(choices, Comparator.comparingInt(choice -> distance(mistyped, choice)));
  }

  private static int distance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j <= to.length(); j++) {
        int replaced = diagonal + (from.charAt(i) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
