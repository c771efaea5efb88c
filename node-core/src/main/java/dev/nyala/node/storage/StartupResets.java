package dev.nyala.node.storage;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.LogEntry;
import dev.nyala.blocklog.LogScanner;
import dev.nyala.blocklog.LogWriter;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.TimePoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the flags ask to have deleted or rewritten before a start. */
final class StartupResets {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private StartupResets() {}

  static void deleteAllBlocks(Folders folders) throws IOException {
    LOG.info("Deleting the state and all blocks");
    DurableFiles.deleteTree(folders.database());
    for (Path file : DurableFiles.list(folders.blocks())) {
      if (!FolderLock.isLockFile(file)) {
        DurableFiles.deleteTree(file);
      }
    }
  }

  /**
   * Keeps the sound blocks up to {@code last}, and moves the old log and the reversible blocks to a
   * folder beside the blocks'.
   */
  static void recoverBlockLog(Folders folders, long last, Instant now) throws IOException {
    if (!Files.exists(folders.blockLog())) {
      throw new StorageException(
          folders.blockLog(), "does not exist, so there is nothing to replay. Check blocks-dir.");
    }
    var files = new FilePair(folders.blocks(), BlockLog.NAME);
    var recovered = new FilePair(folders.blocks(), "recovered");
    try (var scanner = LogScanner.open(files.log());
        var writer =
            new LogWriter(
                recovered,
                scanner.header().forFileFrom(scanner.nextBlockNum(), scanner.header().framing()))) {
      for (LogEntry entry;
          scanner.nextBlockNum() <= last && (entry = scanner.nextIfSound()) != null; ) {
        writer.add(entry.block());
      }
      LOG.info("Recovered the blocks up to {}", writer.nextBlockNum() - 1);
      writer.finish();
    }
    Path backup =
        folders.blocks().resolveSibling(folders.blocks().getFileName() + "-" + TimePoint.of(now));
    Files.createDirectories(backup);
    // A copy or a link first, so that the blocks folder is never without a log.
    try {
      Files.createLink(backup.resolve("blocks.log"), files.log());
    } catch (IOException | UnsupportedOperationException _) {
      Files.copy(files.log(), backup.resolve("blocks.log"));
    }
    for (Path file : DurableFiles.list(folders.reversible())) {
      Files.move(file, backup.resolve(String.valueOf(file.getFileName())));
    }
    DurableFiles.deleteTree(folders.database());
    Files.deleteIfExists(files.index());
    DurableFiles.publish(recovered.log(), files.log());
    DurableFiles.publish(recovered.index(), files.index());
    LOG.info("The old block log is in {}", backup);
  }
}
