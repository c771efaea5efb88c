package dev.nyala.node.fork;

import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Mirror;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.platform.UserCache;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;

/** The folders in which fetched state is kept, each with the point that it is of. */
final class ForkCache {
  private static final int VERSION = 1;

  /** The folders in the user's cache. */
  private static final int MAX_KEPT = 20;

  private ForkCache() {}

  /** The user's folder for one source and block. Those that were used longest ago are deleted. */
  static Path usualFolder(String url, Optional<Long> blockNum) throws IOException {
    Path all = UserCache.folder("forks");
    String source = Digest.of(Bytes.ofUtf8(url)).toString().substring(0, 16);
    Path folder = all.resolve(source + "-" + blockNum.map(String::valueOf).orElse("head"));
    Files.setLastModifiedTime(Files.createDirectories(folder), FileTime.from(Instant.now()));
    for (Path old :
        DurableFiles.list(all).stream()
            .sorted(
                Comparator.comparingLong((Path each) -> each.toFile().lastModified()).reversed())
            .skip(MAX_KEPT)
            .toList()) {
      DurableFiles.deleteTree(old);
    }
    return folder;
  }

  /** The store has a folder of its own, so that it meets no files of the user's. */
  static LmdbStore open(Path folder) {
    return LmdbStore.open(storeIn(folder));
  }

  static void delete(Path folder) {
    StorageException.running(folder, () -> DurableFiles.deleteTree(storeIn(folder)));
  }

  private static Path storeIn(Path folder) {
    return folder.resolve("fetched");
  }

  static Optional<ForkPoint> pointOf(CheckpointStore store, Path folder) {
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

  static void begin(CheckpointStore store, ForkPoint point) {
    Mirror.label(
        Tables.SCHEMA, store, new ByteWriter().writeUint32(VERSION).write(point).toArray());
  }
}
