package dev.nyala.testing.scripted;

import java.util.stream.LongStream;

/**
 * The seeds that a randomized test runs: a few, unless {@code -Dnyala.seeds=7} or {@code
 * -Dnyala.seeds=1-2000} asks for others.
 */
public final class Seeds {
  private Seeds() {}

  public static LongStream orFirst(int count) {
    String[] bounds = System.getProperty("nyala.seeds", "1-" + count).split("-", 2);
    return LongStream.rangeClosed(
        Long.parseLong(bounds[0]), Long.parseLong(bounds[bounds.length - 1]));
  }
}
