package dev.nyala.chainbase.lmdb;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.Fill;
import dev.nyala.chainbase.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;

/**
 * Fills a store by writing the pages of a new file in a scratch folder. LMDB then opens that file,
 * and puts the rest itself: keys that are too long for one {@link Level}, or that came late.
 */
final class FileFill implements Fill {
  private final LmdbStore target;
  private final Path folder;
  private final List<String> spaces;
  private final PageFile file;
  private final List<TreeWriter> trees;

  /** Takes over {@code folder}, which is empty. */
  FileFill(LmdbStore target, Path folder, List<String> spaces, int pageBytes) {
    this.target = target;
    this.folder = folder;
    this.spaces = spaces;
    file = new PageFile(folder, pageBytes, target.isDurable());
    trees = spaces.stream().map(_ -> TreeWriter.ofSpace(file)).toList();
  }

  @Override
  public Appender appenderOf(int space) {
    TreeWriter tree = trees.get(space);
    return entry ->
        entry.keyLength() <= Level.CHUNK_BYTES
            && tree.append(entry.bytes(), entry.keyAt(), entry.keyLength(), entry.valueLength());
  }

  @Override
  public Batch finish() {
    var databases = new HashMap<String, TreeWriter.Tree>();
    for (int space = 0; space < spaces.size(); space++) {
      databases.put(spaces.get(space), trees.get(space).finish());
    }
    file.finish(databases);
    file.close();
    LmdbStore scratch = LmdbStore.openScratch(folder);
    try {
      scratch.openSpaces(spaces);
      return new ScratchStoreWriter(target, scratch);
    } catch (StoreException e) {
      scratch.close();
      throw e;
    }
  }

  @Override
  public void close() {
    try (file) {
      if (Files.exists(folder)) {
        FolderClaim.delete(folder);
      }
    } catch (IOException e) {
      throw FolderClaim.unusable(folder, e);
    }
  }
}
