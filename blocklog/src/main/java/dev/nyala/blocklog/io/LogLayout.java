package dev.nyala.statehistory.log;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** How a log is spread over files, and how much of it is kept. */
public sealed interface LogLayout {
  /** One file that grows for ever. */
  record Single() implements LogLayout {}

  /**
   * A new file after each block whose number is a multiple of {@code stride}.
   *
   * @param retainedDir where finished parts go and are served from
   * @param archiveDir where those beyond {@code maxRetainedFiles} go; null deletes them
   */
  record Split(long stride, long maxRetainedFiles, Path retainedDir, @Nullable Path archiveDir)
      implements LogLayout {}

  /**
   * Only the newest blocks are served. Java cannot punch holes into a file as nodeos does, so the
   * log is split, beside its head file, and parts that are wholly too old are deleted.
   */
  record Pruned(long retainBlocks) implements LogLayout {
    private static final int PARTS = 8;

    long stride() {
      return Math.max(retainBlocks / PARTS, 1);
    }
  }
}
