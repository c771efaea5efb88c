package dev.nyala.node.storage;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.io.FilePair;
import dev.nyala.config.Settings;
import dev.nyala.config.options.StorageOptions;
import java.nio.file.Path;

/** Where a node's files are. */
public record Folders(Path data, Path blocks, Path state, Path snapshots, Path finalizers) {
  public static Folders of(Settings settings) {
    return new Folders(
        settings.dataDir(),
        settings.inDataDir(StorageOptions.BLOCKS_DIR),
        settings.inDataDir(StorageOptions.STATE_DIR),
        settings.inDataDir(StorageOptions.SNAPSHOTS_DIR),
        settings.inDataDir(StorageOptions.FINALIZERS_DIR));
  }

  /** Beside nodeos's state file, which is never touched. */
  public Path database() {
    return state.resolve("nyala");
  }

  public Path nodeosState() {
    return state.resolve("shared_memory.bin");
  }

  public Path blockLog() {
    return new FilePair(blocks, BlockLog.NAME).log();
  }

  public Path reversible() {
    return blocks.resolve("reversible");
  }

  public Path forkDb() {
    return reversible().resolve("fork_db.dat");
  }

  public Path safetyFile() {
    return finalizers.resolve("safety.dat");
  }
}
