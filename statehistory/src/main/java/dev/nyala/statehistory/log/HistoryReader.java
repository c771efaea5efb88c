package dev.nyala.statehistory.log;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.protocol.Digest;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a log from any thread. A reversible block's entry can be replaced by a fork at any moment,
 * so compare {@link LogEntry#blockId} when reading several logs or several blocks.
 */
public interface HistoryReader {
  /** A log that is switched off. */
  HistoryReader NONE =
      new HistoryReader() {
        @Override
        public BlockRange range() {
          return BlockRange.EMPTY;
        }

        @Override
        public @Nullable LogEntry entry(long blockNum) {
          return null;
        }
      };

  BlockRange range();

  /** The block's entry, which the caller closes; null if the log does not hold the block. */
  @Nullable LogEntry entry(long blockNum) throws IOException;

  default @Nullable Digest blockId(long blockNum) throws IOException {
    try (LogEntry entry = entry(blockNum)) {
      return entry == null ? null : entry.blockId();
    }
  }
}
