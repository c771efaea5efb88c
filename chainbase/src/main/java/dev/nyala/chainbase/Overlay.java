package dev.nyala.chainbase;

import java.util.Arrays;

/** All that a root has changed since the checkpoint at revision {@code base}. Immutable. */
final class Overlay {
  private final long base;
  private final ChangeTree[] trees;

  /** Takes over {@code trees}, which has a frozen tree for each index. */
  Overlay(long base, ChangeTree[] trees) {
    this.base = base;
    this.trees = trees;
  }

  static Overlay empty(long base, Schema schema) {
    ChangeTree[] trees = new ChangeTree[schema.indices().size()];
    Arrays.fill(trees, ChangeTree.EMPTY);
    return new Overlay(base, trees);
  }

  long base() {
    return base;
  }

  ChangeTree tree(Index<?> index) {
    return trees[index.ordinal()];
  }

  ChangeTree[] copyOfTrees() {
    return trees.clone();
  }

  /** Returns the overlay without what the checkpoint at {@code revision} holds. */
  Overlay rebasedOn(long revision) {
    ChangeTree[] rest = new ChangeTree[trees.length];
    Arrays.setAll(rest, i -> trees[i].after(revision));
    return new Overlay(revision, rest);
  }
}
