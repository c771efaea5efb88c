package dev.nyala.statehistory.log;

import dev.nyala.platform.files.StorageException;
import java.nio.file.Path;

/** A log is damaged, or does not belong to this chain. The message says what to do about it. */
public sealed class HistoryLogException extends StorageException.Explained {
  private static final long serialVersionUID = 1;

  HistoryLogException(Path file, String problem) {
    super(file, problem);
  }

  /** One entry cannot be read; others may be sound. */
  static final class DamagedEntry extends HistoryLogException {
    private static final long serialVersionUID = 1;

    DamagedEntry(Path file, long blockNum, long position, String how) {
      super(
          file,
          "is damaged: the entry of block %d at offset %d %s. Replay from before that block to write it again."
              .formatted(blockNum, position, how));
    }
  }
}
