package dev.nyala.chainbase;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What transactions that ran ahead would write, for later ones to read before it is committed. It
 * is only a forecast: a commit checks what was read against the layer. Thread-safe.
 */
final class Drafts {
  /** The writes of one run of the transaction at a position. */
  static final class Draft {
    final int position;
    final WrittenKeys keys;

    /** Its transaction has to run again, and will probably write these keys again. */
    volatile boolean isDoubted;

    private volatile boolean isWithdrawn;

    Draft(int position, WrittenKeys keys) {
      this.position = position;
      this.keys = keys;
    }

    void withdraw() {
      isWithdrawn = true;
    }
  }

  /** A key's value in a draft, or null if that removes it, and its versions at lower positions. */
  record Version(Draft draft, @Nullable Object value, @Nullable Version earlier) {}

  private final Map<IndexKey, Version> latest;
  private final AtomicLong bytesLeft;

  Drafts(int expectedKeys, long bytesMax) {
    latest = new ConcurrentHashMap<>(expectedKeys);
    bytesLeft = new AtomicLong(bytesMax);
  }

  /** Tells whether a draft of this size may be added. Those that are replaced still count. */
  boolean reserve(long bytes) {
    return bytesLeft.addAndGet(-bytes) >= 0;
  }

  /** Adds a version of a key, in place of any from an earlier run at that position. */
  void add(Draft draft, IndexKey key, @Nullable Object value) {
    latest.compute(key, (_, versions) -> inserted(versions, draft, value));
  }

  /** Returns the last version from the position {@code turn} and before {@code position}. */
  @Nullable Version find(IndexKey key, int turn, int position) {
    Version version = turn < position ? latest.get(key) : null;
    for (; version != null && version.draft().position >= turn; version = version.earlier()) {
      if (version.draft().position < position && !version.draft().isWithdrawn) {
        return version;
      }
    }
    return null;
  }

  private static Version inserted(@Nullable Version versions, Draft draft, @Nullable Object value) {
    if (versions == null || versions.draft().position < draft.position) {
      return new Version(draft, value, versions);
    }
    return versions.draft().position == draft.position
        ? new Version(draft, value, versions.earlier())
        : new Version(
            versions.draft(), versions.value(), inserted(versions.earlier(), draft, value));
  }
}
