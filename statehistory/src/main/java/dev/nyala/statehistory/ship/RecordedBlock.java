package dev.nyala.statehistory.ship;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.log.LogEntry;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One block with the entries that were asked for, all from the same branch. They stay readable
 * until it is closed.
 *
 * @param id null if the node knows nothing of this block
 * @param packed null if the node does not have the block itself, or it was not asked for
 */
public record RecordedBlock(
    RecordedHead tip,
    @Nullable Digest id,
    @Nullable Digest previous,
    @Nullable Bytes packed,
    Map<LogKind, LogEntry> entries)
    implements Closeable {
  @Override
  public void close() throws IOException {
    for (LogEntry entry : entries.values()) {
      entry.close();
    }
  }
}
