package dev.nyala.statehistory.feed;

import dev.nyala.blocklog.io.StorageException;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Ordered maps on disk beside the chain's state, which know their format and their chain. One
 * thread changes them; any may read what it has committed. Spaces are numbered from 1, in the order
 * of their names.
 */
public final class IndexStore implements AutoCloseable {
  /** The value of an entry whose key says it all. */
  public static final Bytes NO_VALUE = Bytes.EMPTY;

  private static final int IDENTITY = 0;

  private final CheckpointStore store;
  private CheckpointStore.@Nullable Batch changes;

  private IndexStore(CheckpointStore store) {
    this.store = store;
  }

  /** Opens or creates a store, and refuses one of another format version or another chain. */
  public static IndexStore open(Path folder, int version, Digest chainId, String... spaces) {
    var opened = new IndexStore(LmdbStore.open(folder));
    try {
      opened.store.openSpaces(Stream.concat(Stream.of("identity"), Stream.of(spaces)).toList());
      opened.claim(folder, version, chainId);
      return opened;
    } catch (RuntimeException failure) {
      opened.close();
      throw failure;
    }
  }

  private void claim(Path folder, int version, Digest chainId) {
    byte[] stored = changes().get(IDENTITY, Key.EMPTY);
    if (stored == null) {
      put(IDENTITY, Key.EMPTY, new ByteWriter().writeInt32(version).writeDigest(chainId).toBytes());
    } else {
      var in = new ByteReader(stored);
      int storedVersion = in.readInt32();
      if (storedVersion != version) {
        throw new StorageException(
            folder,
            "has format %d, but this Nyala reads format %d. Use the version that wrote it, or move the folder away."
                .formatted(storedVersion, version));
      }
      Digest storedChain = in.readDigest();
      if (!storedChain.equals(chainId)) {
        throw new StorageException(
            folder,
            "belongs to chain " + storedChain + ". Start that chain, or move the folder away.");
      }
    }
    commit();
  }

  /** What has been committed. Close it soon. */
  public CheckpointStore.Snapshot snapshot() {
    return store.snapshot();
  }

  /** The writer's view, which includes what it has not committed yet. */
  public CheckpointStore.Batch changes() {
    if (changes == null) {
      changes = store.begin();
    }
    return changes;
  }

  public void put(int space, Key key, Bytes value) {
    changes().put(space, key, value.unsafeArray());
  }

  /** Makes the changes durable and visible. */
  public void commit() {
    if (changes != null) {
      try {
        changes.commit();
      } finally {
        discard();
      }
    }
  }

  /** Drops the changes. */
  public void discard() {
    if (changes != null) {
      changes.close();
      changes = null;
    }
  }

  /**
   * The entries of a range, lazily and least key first. The writer may delete those it has seen.
   */
  public static Stream<CheckpointStore.Entry> entries(
      CheckpointStore.Snapshot view, int space, KeyRange range) {
    return Stream.iterate(
        view.first(space, range),
        Objects::nonNull,
        entry -> view.first(space, range.above(entry.key())));
  }

  @Override
  public void close() {
    discard();
    store.close();
  }
}
