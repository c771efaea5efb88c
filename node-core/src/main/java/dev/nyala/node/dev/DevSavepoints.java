package dev.nyala.node.dev;

import dev.nyala.chain.control.ChainListener;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The points that a development chain can return to. Saving copies nothing: no checkpoint may pass
 * the oldest point, so a revert only has to start again from there. Thread-safe.
 *
 * @param <T> what else it takes to return to a point
 */
final class DevSavepoints<T> implements ChainListener {
  private static final int MAX_SAVES = 1_000;

  record Point<T>(long id, long blockNum, T state) {}

  private final NavigableMap<Long, Point<T>> byId = new TreeMap<>();
  private long lastId;
  private boolean isReverting;

  synchronized Point<T> add(long blockNum, T state) {
    if (byId.size() == MAX_SAVES) {
      byId.pollFirstEntry();
    }
    var point = new Point<>(++lastId, blockNum, state);
    byId.put(point.id(), point);
    return point;
  }

  /** Forgets the later points, and holds on to this one until {@link #endRevert}. */
  synchronized Point<T> beginRevert(long id) {
    Point<T> point = byId.get(id);
    if (point == null) {
      throw new IllegalArgumentException(
          "no saved state has the id "
              + id
              + "; "
              + (byId.isEmpty() ? "save one first" : "the newest has " + byId.lastKey()));
    }
    byId.tailMap(id, false).clear();
    isReverting = true;
    return point;
  }

  synchronized void endRevert() {
    isReverting = false;
  }

  /** Returns whether there was anything to forget. */
  synchronized boolean forgetAll() {
    boolean forgets = !isReverting && !byId.isEmpty();
    if (forgets) {
      byId.clear();
    }
    return forgets;
  }

  @Override
  public synchronized boolean allowsCheckpoint(long blockNum) {
    return byId.isEmpty() || blockNum <= byId.firstEntry().getValue().blockNum();
  }
}
