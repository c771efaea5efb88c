package dev.nyala.chainbase;

import java.util.Arrays;
import java.util.List;

/** All that a root has changed since the checkpoint at revision {@code base}. Immutable. */
final class Overlay {
  /**
   * A span of revisions whose changes are on disk.
   *
   * @param revision the last of the span
   * @param bytesWritten that root's
   * @param level how often spans were merged to make it
   */
  record Spill(long revision, long bytesWritten, int level) {}

  private final long base;
  private final List<Spill> spills;
  private final Changes[] trees;

  /** Takes over {@code trees}, which has a frozen tree for each index. */
  Overlay(long base, List<Spill> spills, Changes[] trees) {
    this.spills = spills;
    this.base = base;
    this.trees = trees;
  }

  static Overlay empty(long base, Schema schema) {
    Changes[] trees = new Changes[schema.indices().size()];
    Arrays.fill(trees, ChangeTree.EMPTY);
    return new Overlay(base, List.of(), trees);
  }

  long base() {
    return base;
  }

  Changes tree(Index<?> index) {
    return trees[index.ordinal()];
  }

  Changes[] copyOfTrees() {
    return trees.clone();
  }

  /** Returns the overlay without what the checkpoint at {@code revision} holds. */
  Overlay rebasedOn(long revision) {
    Changes[] rest = new Changes[trees.length];
    Arrays.setAll(rest, i -> trees[i].after(revision));
    return new Overlay(revision, spillsAfter(revision), rest);
  }

  /** Returns the overlay of a child, which takes over {@code changed}. */
  Overlay with(Changes[] changed) {
    return new Overlay(base, spills, changed);
  }

  /** Returns the spans on disk that end after a revision, oldest first. */
  List<Spill> spillsAfter(long revision) {
    return spills.stream().filter(spill -> spill.revision() > revision).toList();
  }

  /** Returns the newest revision whose changes are not in the heap. */
  long heapBase() {
    return spills.isEmpty() ? base : spills.getLast().revision();
  }

  /** Returns {@link StateRoot#bytesWritten} of the newest root that was spilled, or 0. */
  long bytesSpilled() {
    return spills.isEmpty() ? 0 : spills.getLast().bytesWritten();
  }

  /** Returns the overlay with an ancestor's runs in place of the changes that they hold. */
  Overlay over(Overlay spilled) {
    Changes[] layered = new Changes[trees.length];
    Arrays.setAll(
        layered,
        i ->
            LayeredChanges.of(
                LayeredChanges.inHeap(trees[i]).after(spilled.heapBase()),
                LayeredChanges.onDisk(spilled.trees[i])));
    var result = new Overlay(spilled.base, spilled.spills, layered);
    return base > spilled.base ? result.rebasedOn(base) : result;
  }
}
