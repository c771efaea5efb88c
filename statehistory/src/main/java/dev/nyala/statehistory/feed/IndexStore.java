package dev.nyala.statehistory.feed;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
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

  private static final int DELETIONS_PER_COMMIT = 100_000;

  private static final int IDENTITY = 0;
  private static final String IDENTITY_NAME = "identity";

  private record Identity(int version, Digest chainId) {}

  private final CheckpointStore store;
  private CheckpointStore.@Nullable Batch changes;

  private IndexStore(CheckpointStore store) {
    this.store = store;
  }

  /** Opens or creates a store, and refuses one of a newer format or of another chain. */
  public static IndexStore open(Path folder, int version, Digest chainId, String... spaces) {
    var opened = new IndexStore(LmdbStore.open(folder));
    try {
      opened.store.openSpaces(Stream.concat(Stream.of(IDENTITY_NAME), Stream.of(spaces)).toList());
      opened.claim(folder, new Identity(version, chainId));
      return opened;
    } catch (RuntimeException failure) {
      opened.close();
      throw failure;
    }
  }

  /** Gives the store in this folder, if there is one, to a chain that has changed its id. */
  public static void reassign(Path folder, Digest chainId) {
    if (Files.isDirectory(folder)) {
      try (var opened = new IndexStore(LmdbStore.open(folder))) {
        opened.store.openSpaces(List.of(IDENTITY_NAME));
        opened.identity().ifPresent(old -> opened.put(new Identity(old.version(), chainId)));
        opened.commit();
      }
    }
  }

  private void claim(Path folder, Identity wanted) {
    Identity stored = identity().orElse(wanted);
    if (stored.version() > wanted.version()) {
      throw new StorageException(
          folder,
          "has format %d, but this Nyala reads format %d. Use the version that wrote it, or move the folder away."
              .formatted(stored.version(), wanted.version()));
    }
    if (!stored.chainId().equals(wanted.chainId())) {
      throw new StorageException(
          folder,
          "belongs to chain " + stored.chainId() + ". Start that chain, or move the folder away.");
    }
    put(stored);
    commit();
  }

  /** The format that the store has, which may be older than the one it was opened with. */
  public int version() {
    return identity().orElseThrow().version();
  }

  /** Goes into the same commit as the changes that bring the store to this format. */
  public void setVersion(int version) {
    put(new Identity(version, identity().orElseThrow().chainId()));
  }

  private Optional<Identity> identity() {
    return Optional.ofNullable(changes().get(IDENTITY, Key.EMPTY))
        .map(ByteReader::new)
        .map(in -> new Identity(in.readInt32(), in.readDigest()));
  }

  private void put(Identity identity) {
    put(
        IDENTITY,
        Key.EMPTY,
        new ByteWriter().writeInt32(identity.version()).writeDigest(identity.chainId()).toBytes());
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

  public void delete(int space, KeyRange range) {
    CheckpointStore.Batch batch = changes();
    entries(batch, space, range).forEach(entry -> batch.delete(space, entry.key()));
  }

  /** Deletes all of a space, in as many commits as that takes. */
  public void empty(int space) {
    while (changes().firstKey(space, KeyRange.ALL) != null) {
      CheckpointStore.Batch batch = changes();
      entries(batch, space, KeyRange.ALL)
          .limit(DELETIONS_PER_COMMIT)
          .forEach(entry -> batch.delete(space, entry.key()));
      commit();
    }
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

  /** As {@link #entries}, greatest key first. */
  public static Stream<CheckpointStore.Entry> entriesBackwards(
      CheckpointStore.Snapshot view, int space, KeyRange range) {
    return Stream.iterate(
        view.last(space, range),
        Objects::nonNull,
        entry -> view.last(space, range.below(entry.key())));
  }

  @Override
  public void close() {
    discard();
    store.close();
  }
}
