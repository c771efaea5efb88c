package dev.nyala.chain.production;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The blocks whose scheduled snapshots were begun and are not finished. An empty file stands for
 * each, so that a restart knows of them. Thread-safe.
 */
final class OwedSnapshots {
  private static final String PREFIX = ".owed-snapshot-";
  private static final Pattern NAME = Pattern.compile(Pattern.quote(PREFIX) + "([0-9a-f]{64})");

  private final Path folder;
  private final Set<Digest> blockIds = ConcurrentHashMap.newKeySet();

  OwedSnapshots(Path folder) {
    this.folder = folder;
    for (Path file : StorageException.getting(folder, () -> DurableFiles.list(folder))) {
      Matcher name = NAME.matcher(String.valueOf(file.getFileName()));
      if (name.matches()) {
        blockIds.add(Digest.fromHex(name.group(1)));
      }
    }
  }

  boolean contains(Digest blockId) {
    return blockIds.contains(blockId);
  }

  List<Digest> before(long blockNum) {
    return blockIds.stream().filter(id -> id.blockNum() < blockNum).toList();
  }

  void add(Digest blockId) {
    if (blockIds.add(blockId)) {
      StorageException.running(
          folder,
          () -> {
            Files.write(fileOf(blockId), new byte[0]);
            DurableFiles.syncFolder(folder);
          });
    }
  }

  void remove(Digest blockId) {
    if (blockIds.remove(blockId)) {
      StorageException.running(folder, () -> Files.deleteIfExists(fileOf(blockId)));
    }
  }

  /** Forgets the other blocks of an irreversible block's number, which will not run again. */
  void removeRivalsOf(Digest blockId) {
    for (Digest owed : blockIds) {
      if (owed.blockNum() == blockId.blockNum() && !owed.equals(blockId)) {
        remove(owed);
      }
    }
  }

  private Path fileOf(Digest blockId) {
    return folder.resolve(PREFIX + blockId);
  }
}
