package dev.nyala.chainbase;

import java.util.List;

/**
 * Merges sorted runs in a tournament. Each match remembers its loser, so the winner's next entry
 * plays only the matches on its way up, and as a rule only the first two words of a key decide.
 */
final class RunMerge extends EntryCursor {
  private final RunFile.Reader[] runs;
  private final Runnable heartbeat;

  // Of the key that each run stands on; all ones once it has ended.
  private final long[] firstWords;
  private final long[] secondWords;
  private final boolean[] ended;

  /** Match n is between the winners of 2n and 2n + 1. The runs are numbered after the matches. */
  private final int[] losers;

  private int winner;
  private boolean isWinnerTaken;

  /** Takes one run or more. */
  RunMerge(List<RunFile.Reader> readers, Runnable heartbeat) {
    this.heartbeat = heartbeat;
    runs = readers.toArray(RunFile.Reader[]::new);
    firstWords = new long[runs.length];
    secondWords = new long[runs.length];
    ended = new boolean[runs.length];
    losers = new int[runs.length];
    winner = play(1);
  }

  @Override
  public boolean next() {
    heartbeat.run();
    if (isWinnerTaken) {
      replaceWinner();
    }
    isWinnerTaken = true;
    if (ended[winner]) {
      return false;
    }
    runs[winner].loadValue();
    standOn(runs[winner]);
    return true;
  }

  private int play(int match) {
    if (match >= runs.length) {
      advance(match - runs.length);
      return match - runs.length;
    }
    int left = play(2 * match);
    int right = play(2 * match + 1);
    boolean leftWins = precedes(left, right);
    losers[match] = leftWins ? right : left;
    return leftWins ? left : right;
  }

  private void replaceWinner() {
    int best = winner;
    advance(best);
    for (int match = (best + runs.length) >> 1; match > 0; match >>= 1) {
      int rival = losers[match];
      // Without a branch, which would be guessed wrong every other time.
      int swap = (best ^ rival) & (precedes(rival, best) ? -1 : 0);
      losers[match] = rival ^ swap;
      best ^= swap;
    }
    winner = best;
  }

  private void advance(int run) {
    RunFile.Reader reader = runs[run];
    boolean hasEntry = reader.next();
    ended[run] = !hasEntry;
    firstWords[run] = hasEntry ? reader.keyWord(0) : -1;
    secondWords[run] = hasEntry ? reader.keyWord(1) : -1;
  }

  private boolean precedes(int one, int other) {
    long[] words = firstWords[one] != firstWords[other] ? firstWords : secondWords;
    if (words[one] != words[other]) {
      return Long.compareUnsigned(words[one], words[other]) < 0;
    }
    return !ended[one] && (ended[other] || runs[one].compareKeys(runs[other]) < 0);
  }
}
