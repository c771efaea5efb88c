package dev.nyala.chainbase;

import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Durable ordered maps from keys to bytes, called spaces, that change together or not at all.
 *
 * <p>Failures are {@link StoreException}s. Any thread may take a snapshot at any time.
 */
public interface CheckpointStore extends AutoCloseable {
  /** Opens the spaces, creating those that are missing. They are then known by position. */
  void openSpaces(List<String> names);

  /** Returns the contents as of the last commit, which later commits leave alone. */
  Snapshot snapshot();

  /** Starts the one set of changes in progress. It must stay on the calling platform thread. */
  Batch begin();

  /** Starts to fill a store that is empty. No snapshot may be open at the commit. */
  default Fill fill() {
    return this::begin;
  }

  /** Returns an empty store, of which nothing outlasts its closing. */
  default CheckpointStore scratch() {
    return new MemoryStore();
  }

  /** Returns the bytes that the store occupies. */
  long size();

  /** Returns a folder with room for a temporary file as large as the contents. */
  default Path scratchFolder() {
    return Path.of(System.getProperty("java.io.tmpdir"));
  }

  /** Lets go of the store, as soon as the snapshots that are still open have been closed. */
  @Override
  void close();

  /** A key and its value. */
  final class Entry {
    private final Key key;
    private final byte[] value;

    /** Pairs a key with a value that nobody will change. */
    public Entry(Key key, byte[] value) {
      this.key = key;
      this.value = value;
    }

    /** Returns the key. */
    public Key key() {
      return key;
    }

    /** Returns the value, which must not be changed. */
    public byte[] value() {
      return value;
    }
  }

  /** Frozen contents, for one thread at a time. */
  interface Snapshot extends AutoCloseable {
    /** Returns the value of a key, or null. */
    byte @Nullable [] get(int space, Key key);

    /** Returns the entry with the least key in the range, or null. */
    @Nullable Entry first(int space, KeyRange range);

    /** Returns the entry with the greatest key in the range, or null. */
    @Nullable Entry last(int space, KeyRange range);

    /** As {@link #get}, but without a copy: the bytes can be read until the snapshot is closed. */
    default @Nullable MemorySegment getInPlace(int space, Key key) {
      byte[] value = get(space, key);
      return value == null ? null : MemorySegment.ofArray(value);
    }

    /**
     * Adds the first entries of the range to an empty buffer: as many as are cheap to come by, and
     * none only if it is empty.
     */
    default void readSome(int space, KeyRange range, EntryBuffer into) {
      Entry entry = first(space, range);
      if (entry != null) {
        into.add(entry.key(), entry.value());
      }
    }

    /** Returns the least key in the range, or null, without reading its value. */
    default @Nullable Key firstKey(int space, KeyRange range) {
      Entry entry = first(space, range);
      return entry == null ? null : entry.key();
    }

    /** Returns the greatest key in the range, or null, without reading its value. */
    default @Nullable Key lastKey(int space, KeyRange range) {
      Entry entry = last(space, range);
      return entry == null ? null : entry.key();
    }

    /** Returns a key that none in the space is above, or null if it is empty. */
    default @Nullable Key upperBound(int space) {
      return lastKey(space, KeyRange.ALL);
    }

    @Override
    void close();
  }

  /** Changes that only its own reads see until they are committed. Closing it drops them. */
  interface Batch extends Snapshot {
    /** Sets the value of a key. Fastest in ascending key order. */
    void put(int space, Key key, byte[] value);

    /** Removes a key if it is there. */
    void delete(int space, Key key);

    /** Makes all the changes durable and visible at once. */
    void commit();
  }
}
