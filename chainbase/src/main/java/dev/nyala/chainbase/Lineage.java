package dev.nyala.chainbase;

import org.jspecify.annotations.Nullable;

/**
 * A root's identity and its line of descent, back to the newest checkpoint. It is kept apart from
 * the root so that a root does not keep its ancestors' changes in memory.
 */
final class Lineage {
  private final long revision;
  private volatile @Nullable Lineage parent; // Null marks a root that was saved.
  private volatile boolean insideSpill;
  private volatile long knownCheckpoint = -1;

  private Lineage(long revision, @Nullable Lineage parent) {
    this.revision = revision;
    this.parent = parent;
  }

  static Lineage ofCheckpoint(long revision) {
    return new Lineage(revision, null);
  }

  Lineage newChild() {
    return new Lineage(revision + 1, this);
  }

  long revision() {
    return revision;
  }

  /** Must precede the commit, so that whoever sees the checkpoint also sees the mark. */
  void markSaved() {
    parent = null;
  }

  /** Marks the ancestors after {@code start}, whose changes a spill of this root will blend. */
  void markSpillFrom(long start) {
    for (Lineage node = parent; node != null && node.revision > start; node = node.parent) {
      node.insideSpill = true;
    }
  }

  boolean isInsideSpill() {
    return insideSpill;
  }

  /** Tells whether this is the root that was saved at {@code checkpoint}, or descends from it. */
  boolean includesCheckpoint(long checkpoint) {
    for (Lineage node = this; node.revision >= checkpoint; ) {
      Lineage next = node.parent;
      // Checkpoints form one line, so a later one vouches for the earlier.
      if (next == null || node.knownCheckpoint == checkpoint) {
        if (knownCheckpoint != checkpoint) {
          knownCheckpoint = checkpoint;
        }
        return true;
      }
      node = next;
    }
    return false;
  }

  boolean descendsFrom(Lineage ancestor) {
    Lineage node = this;
    while (node != null && node.revision > ancestor.revision) {
      node = node.parent;
    }
    return ancestor.equals(node);
  }
}
