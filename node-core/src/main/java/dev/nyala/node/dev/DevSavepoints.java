package dev.nyala.node.dev;

import java.time.Duration;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The points that a development chain can return to. Saving copies nothing: no checkpoint may pass
 * the oldest point, so a revert only has to cut the block log and start again. Thread-safe.
 */
final class DevSavepoints {
  private static final int MAX_SAVES = 1_000;

  record Point(long id, long blockNum, Duration clockOffset) {}

  private final NavigableMap<Long, Point> byId = new TreeMap<>();
  private long lastId;
  private boolean isReverting;

  synchronized Point add(long blockNum, Duration clockOffset) {
    if (byId.size() == MAX_SAVES) {
      byId.pollFirstEntry();
    }
    var point = new Point(++lastId, blockNum, clockOffset);
    byId.put(point.id(), point);
    return point;
  }

  /** Forgets the later points, and holds on to this one until {@link #endRevert}. */
  synchronized Point beginRevert(long id) {
    Point point = byId.get(id);
    if (point == null) {
      throw new IllegalArgumentException(
          "no saved state has the id "
              + id
              + "; "
              + (byId.isEmpty() ? "call /v1/dev/save first" : "the newest has " + byId.lastKey()));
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

  synchronized boolean allowsCheckpoint(long blockNum) {
    return byId.isEmpty() || blockNum <= byId.firstEntry().getValue().blockNum();
  }
}
