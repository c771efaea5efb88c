package dev.nyala.chainbase;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A tree of changes in the heap, over runs of older ones on disk. */
final class LayeredChanges extends Changes {
  private final ChangeTree recent;

  /** Newest first. */
  private final List<SpilledRun> runs;

  private LayeredChanges(ChangeTree recent, List<SpilledRun> runs) {
    this.recent = recent;
    this.runs = runs;
  }

  static Changes of(ChangeTree recent, List<SpilledRun> runs) {
    return runs.isEmpty() ? recent : new LayeredChanges(recent, runs);
  }

  static ChangeTree inHeap(Changes changes) {
    return switch (changes) {
      case ChangeTree tree -> tree;
      case LayeredChanges layered -> layered.recent;
    };
  }

  static List<SpilledRun> onDisk(Changes changes) {
    return changes instanceof LayeredChanges layered ? layered.runs : List.of();
  }

  @Override
  @Nullable Change get(Key key) {
    Change change = recent.get(key);
    for (int i = 0; change == null && i < runs.size(); i++) {
      change = runs.get(i).get(key);
    }
    return change;
  }

  @Override
  @Nullable Change ceiling(Key key) {
    Change least = recent.ceiling(key);
    for (SpilledRun run : runs) {
      long position = run.countBelow(key);
      if (position < run.size() && (least == null || run.keyAt(position).isBelow(least.key()))) {
        least = run.changeAt(position);
      }
    }
    return least;
  }

  @Override
  @Nullable Change lower(@Nullable Key end) {
    Change greatest = recent.lower(end);
    for (SpilledRun run : runs) {
      long position = (end == null ? run.size() : run.countBelow(end)) - 1;
      if (position >= 0 && (greatest == null || greatest.key().isBelow(run.keyAt(position)))) {
        greatest = run.changeAt(position);
      }
    }
    return greatest;
  }

  @Override
  void forEach(Consumer<Change> action) {
    if (runs.isEmpty()) {
      recent.forEach(action);
    } else {
      var newer = new LayeredChanges(recent, runs.subList(0, runs.size() - 1));
      runs.getLast().forEachUnder(newer, action);
    }
  }

  /** A run goes or stays whole: no checkpoint is made of a revision inside one. */
  @Override
  Changes after(long revision) {
    return of(
        recent.after(revision), runs.stream().filter(run -> run.revision() > revision).toList());
  }

  @Override
  Changes with(Change change, Object owner) {
    return under(recent.with(change, owner));
  }

  @Override
  Changes without(Key key, Object owner) {
    return under(recent.without(key, owner));
  }

  private Changes under(ChangeTree changed) {
    return changed.equals(recent) ? this : new LayeredChanges(changed, runs);
  }
}
