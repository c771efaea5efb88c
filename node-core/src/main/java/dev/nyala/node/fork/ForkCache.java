package dev.nyala.node.fork;

import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Mirror;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.node.storage.FolderLock;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.nio.file.Path;
import java.util.Optional;

/** A folder of fetched state, with the point that it is of. It serves one fork at a time. */
final class ForkCache implements AutoCloseable {
  private static final int VERSION = 1;

  private final Path folder;
  private final FolderLock lock;
  private LmdbStore store;

  ForkCache(Path folder) {
    this.folder = folder;
    lock = FolderLock.on(folder);
    try {
      store = LmdbStore.open(storeIn(folder));
    } catch (RuntimeException failure) {
      lock.close();
      throw failure;
    }
  }

  /** The store has a folder of its own, so that it meets no files of the user's. */
  private static Path storeIn(Path folder) {
    return folder.resolve("fetched");
  }

  Path folder() {
    return folder;
  }

  CheckpointStore store() {
    return store;
  }

  /** Empty if no fork has begun here. */
  Optional<ForkPoint> point() {
    return Optional.ofNullable(Mirror.labelOf(Tables.SCHEMA, store))
        .map(ByteReader::new)
        .map(
            in -> {
              if (in.readUint32() != VERSION) {
                throw new StorageException(
                    folder, "is from another version of Nyala. Run that version, or delete it.");
              }
              return ForkPoint.read(in);
            });
  }

  /** Drops what an earlier fork has fetched. */
  void begin(ForkPoint point) {
    if (point().isPresent()) {
      store.close();
      StorageException.running(folder, () -> DurableFiles.deleteTree(storeIn(folder)));
      store = LmdbStore.open(storeIn(folder));
    }
    Mirror.label(
        Tables.SCHEMA, store, new ByteWriter().writeUint32(VERSION).write(point).toArray());
  }

  @Override
  public void close() {
    store.close();
    lock.close();
  }
}
