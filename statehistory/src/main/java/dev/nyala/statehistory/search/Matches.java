package dev.nyala.statehistory.search;

import dev.nyala.chainbase.CheckpointStore;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import org.jspecify.annotations.Nullable;

/**
 * Walks the sequence numbers that match a query, in either direction. The parts of a query leap
 * over each other's gaps, so the work goes with the rarest of them.
 *
 * <p>Inside, a descending walk negates the numbers, and so every walk ascends.
 */
public final class Matches {
  /** What {@link #next} gives at the end of the range, or of the work allowed. */
  public static final long NONE = -1;

  private static final long END = Long.MAX_VALUE;

  /** Reading a run costs about as much as this many steps within one. */
  private static final int RUN_WORK = 64;

  private interface Cursor {
    /**
     * Returns the position itself if it matches, or else a greater one with no match before it.
     * Positions never fall from one call to the next.
     */
    long seek(long position);
  }

  private final CheckpointStore.Snapshot view;
  private final int space;
  private final int sign;
  private final long last;
  private final Cursor root;
  private long position;
  private long work;

  /**
   * Begins a walk over the numbers from {@code least} to {@code greatest}, both included and
   * neither negative.
   *
   * @param space where {@link Postings} keeps its runs
   */
  public Matches(
      CheckpointStore.Snapshot view,
      int space,
      Query query,
      long least,
      long greatest,
      boolean ascending) {
    this.view = view;
    this.space = space;
    sign = ascending ? 1 : -1;
    position = ascending ? least : -greatest;
    last = ascending ? Math.min(greatest, END - 1) : -least;
    root = cursorOf(query);
  }

  /** The next match, unless the walk ends or its {@link #work} reaches a limit. */
  public long next(long maxWork) {
    while (!isAtEnd() && work < maxWork) {
      long reached = root.seek(position);
      if (reached == position) {
        return sign * position++;
      }
      position = reached;
    }
    return NONE;
  }

  public boolean isAtEnd() {
    return position > last;
  }

  /** The first number that the walk has not passed. */
  public long resumesAt() {
    return sign * position;
  }

  /** The steps so far, of some tens of nanoseconds each. */
  public long work() {
    return work;
  }

  private Cursor cursorOf(Query query) {
    return remembering(
        switch (query) {
          case Query.Has(Term term) -> new TermCursor(term);
          case Query.Among(NavigableSet<Long> sequences) ->
              at -> {
                Long found = sign > 0 ? sequences.ceiling(at) : sequences.floor(-at);
                return found == null ? END : sign * found;
              };
          case Query.AnyOf(List<Query> choices) -> anyOf(cursorsOf(choices));
          case Query.AllOf(List<Query> required, List<Query> excluded) ->
              allOf(
                  cursorsOf(required.isEmpty() ? List.of(new Query.Has(Term.ANY)) : required),
                  anyOf(cursorsOf(excluded)));
        });
  }

  private List<Cursor> cursorsOf(List<Query> queries) {
    return queries.stream().map(this::cursorOf).toList();
  }

  private static Cursor anyOf(List<Cursor> choices) {
    return at -> {
      long nearest = END;
      for (Cursor choice : choices) {
        nearest = Math.min(nearest, choice.seek(at));
      }
      return nearest;
    };
  }

  private static Cursor allOf(List<Cursor> required, Cursor excluded) {
    return at -> {
      long reached = at;
      for (int i = 0; i < required.size() && reached != END; i++) {
        reached = required.get(i).seek(reached);
      }
      return reached == at && excluded.seek(at) == at ? at + 1 : reached;
    };
  }

  /** A cursor that is ahead of the walk waits for it. */
  private Cursor remembering(Cursor cursor) {
    return new Cursor() {
      private long reached = Long.MIN_VALUE;

      @Override
      public long seek(long at) {
        work++;
        if (at >= reached) {
          reached = cursor.seek(at);
        }
        return reached;
      }
    };
  }

  private final class TermCursor implements Cursor {
    private final Term term;

    /** The positions of one run, ascending. */
    private long[] run = {};

    private int index;

    TermCursor(Term term) {
      this.term = term;
    }

    @Override
    public long seek(long at) {
      if (!reaches(at)) {
        // The run that would hold the number, or else the one after it.
        load(view.last(space, term.keys().through(term.key(sign * at))));
        if (sign > 0 && !reaches(at)) {
          load(view.first(space, term.keys().above(term.key(at))));
        }
        if (!reaches(at)) {
          return END;
        }
      }
      while (run[index] < at) {
        index++;
      }
      return run[index];
    }

    private boolean reaches(long at) {
      return run.length > 0 && run[run.length - 1] >= at;
    }

    private void load(CheckpointStore.@Nullable Entry stored) {
      work += RUN_WORK;
      index = 0;
      long[] sequences = Run.read(stored).sequences();
      run = sequences;
      if (sign < 0) {
        run = new long[sequences.length];
        Arrays.setAll(run, i -> -sequences[sequences.length - 1 - i]);
      }
    }
  }
}
