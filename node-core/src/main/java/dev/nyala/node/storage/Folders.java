package dev.nyala.node.storage;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.blocklog.layout.LogPart;
import dev.nyala.config.Settings;
import dev.nyala.config.options.StorageOptions;
import dev.nyala.platform.files.StorageException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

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

  Path nodeosState() {
    return state.resolve("shared_memory.bin");
  }

  public Path blockLog() {
    return new FilePair(blocks, BlockLog.NAME).log();
  }

  /** The block log's first file, if there is a log. */
  public Optional<Path> oldestBlockLog(LogLayout layout) {
    List<LogPart> parts =
        Files.isDirectory(blocks)
            ? StorageException.getting(blocks, () -> LogPart.find(blocks, BlockLog.NAME, layout))
            : List.of();
    return Optional.of(parts.isEmpty() ? blockLog() : parts.getFirst().files().log())
        .filter(Files::exists);
  }

  public Path reversible() {
    return blocks.resolve("reversible");
  }

  public Path forkDb() {
    return reversible().resolve("fork_db.dat");
  }

  /** The newest file of nodeos's reversible blocks. EOSIO kept it in the state folder. */
  Optional<Path> newestForkDb() {
    return Stream.of(forkDb(), state.resolve(forkDb().getFileName()))
        .filter(Files::isRegularFile)
        .max(
            Comparator.comparing(
                file -> StorageException.getting(file, () -> Files.getLastModifiedTime(file))));
  }

  public Path failoverLog() {
    return data.resolve("failover").resolve("log.dat");
  }

  public Path safetyFile() {
    return finalizers.resolve("safety.dat");
  }
}
