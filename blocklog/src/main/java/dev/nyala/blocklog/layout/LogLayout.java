package dev.nyala.blocklog.layout;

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

  /** Only the newest blocks are served. */
  record Pruned(long retainBlocks) implements LogLayout {
    private static final int PARTS = 8;

    /** The size of the parts of a log that is pruned by deleting those that are wholly too old. */
    public long stride() {
      return Math.max(retainBlocks / PARTS, 1);
    }
  }
}
