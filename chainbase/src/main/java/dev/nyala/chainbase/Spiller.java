package dev.nyala.chainbase;

import dev.nyala.chainbase.Overlay.Spill;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Moves the changes that no checkpoint may hold yet from the heap to {@link SpilledRun}s. Runs of
 * one level merge as the digits of a binary counter carry, so a search meets few of them.
 *
 * <p>A key that came and went within a run leaves no trace in it. That is what keeps the ids of
 * expired transactions from piling up, and why no revision inside a run can become a checkpoint.
 */
final class Spiller {
  private final Schema schema;
  private final Path folder;

  /** The root that was spilled last, whose runs its descendants take over as they are used. */
  private volatile @Nullable StateRoot newest;

  /**
   * A spill that has been decided on.
   *
   * @param start the revision after which the new run begins
   */
  record Plan(StateRoot root, long start, int level) {}

  Spiller(Schema schema, Path folder) {
    this.schema = schema;
    this.folder = folder;
  }

  /** Returns a root's overlay, with as little of it in the heap as the spills so far allow. */
  Overlay overlayOf(StateRoot root) {
    Overlay overlay = root.overlay();
    StateRoot spilled = newest;
    if (spilled != null
        && overlay.heapBase() < spilled.revision()
        && root.lineage().descendsFrom(spilled.lineage())) {
      overlay = overlay.over(spilled.overlay());
      root.replaceOverlay(overlay);
    }
    return overlay;
  }

  /** Lets go of runs that no root needs any more. */
  void onCheckpoint(long revision) {
    StateRoot spilled = newest;
    if (spilled != null && spilled.revision() <= revision) {
      newest = null;
    }
  }

  /** {@code checkpoint} is the revision of the last one that was asked for. */
  Plan plan(StateRoot root, long checkpoint) {
    var kept = new ArrayList<>(overlayOf(root).spillsAfter(checkpoint));
    int level = 0;
    for (; !kept.isEmpty() && kept.getLast().level() == level; level++) {
      kept.removeLast();
    }
    long start = kept.isEmpty() ? checkpoint : kept.getLast().revision();
    root.lineage().markSpillFrom(start);
    return new Plan(root, start, level);
  }

  /** {@code checkpoint} is the newest, and no later than the start of the plan's run. */
  void write(Plan plan, CheckpointReader checkpoint) {
    StateRoot root = plan.root();
    Overlay overlay = root.overlay().rebasedOn(checkpoint.revision());
    Changes[] trees = overlay.copyOfTrees();
    for (Index<?> index : schema.indices()) {
      trees[index.ordinal()] = write(plan, index, overlay.tree(index), checkpoint);
    }
    var spills = new ArrayList<>(overlay.spillsAfter(checkpoint.revision()));
    spills.removeIf(spill -> spill.revision() > plan.start());
    spills.add(new Spill(root.revision(), root.bytesWritten(), plan.level()));
    var spilled = new Overlay(checkpoint.revision(), List.copyOf(spills), trees);
    root.replaceOverlay(spilled);
    // A twin, since the writer may replace the root's own overlay at any moment.
    newest = new StateRoot(root.lineage(), spilled, root.counters(), root.bytesWritten());
  }

  private Changes write(Plan plan, Index<?> index, Changes changes, CheckpointReader checkpoint) {
    var runs = new ArrayList<>(LayeredChanges.onDisk(changes));
    runs.removeIf(run -> run.revision() > plan.start());
    Changes before = LayeredChanges.of(ChangeTree.EMPTY, runs);
    SpilledRun run =
        SpilledRun.write(
            index,
            plan.root().revision(),
            changes.after(plan.start()),
            change -> change.value() != null || exists(index, change.key(), before, checkpoint),
            folder);
    if (run != null) {
      runs.addFirst(run);
    }
    return LayeredChanges.of(ChangeTree.EMPTY, List.copyOf(runs));
  }

  private static boolean exists(
      Index<?> index, Key key, Changes changes, CheckpointReader checkpoint) {
    return checkpoint.get(index, changes, key) != null;
  }
}
