package dev.nyala.statehistory.past;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Versions on their way to the store. A busy row is found here without a search of the tree, and
 * its versions of many blocks then go to their page together.
 */
final class WaitingVersions {
  private static final long MAX_BYTES = 8 << 20;
  private static final int BYTES_PER_VERSION = 64;
  private static final int BYTES_PER_ROW = 128;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Version(long blockNum, byte[] value, @Nullable Version earlier) {}

  private final Map<Space, Map<Key, Version>> newest = new EnumMap<>(Space.class);
  private long bytes;
  private long firstBlock = Long.MAX_VALUE;

  /** Blocks must come in order. */
  void add(Space space, Key row, long blockNum, byte[] value) {
    Version added =
        newest
            .computeIfAbsent(space, _ -> new HashMap<>())
            .compute(
                row,
                (_, last) ->
                    new Version(
                        blockNum,
                        value,
                        last != null && last.blockNum() == blockNum ? last.earlier() : last));
    bytes += BYTES_PER_VERSION + value.length + (added.earlier() == null ? BYTES_PER_ROW : 0);
    firstBlock = Math.min(firstBlock, blockNum);
  }

  /** The row's last version up to a block; null if that is not here. */
  @Nullable Version at(Space space, Key row, long blockNum) {
    Version version = newest.getOrDefault(space, Map.of()).get(row);
    while (version != null && version.blockNum() > blockNum) {
      version = version.earlier();
    }
    return version;
  }

  boolean isFull() {
    return bytes >= MAX_BYTES;
  }

  boolean hasAnyThrough(long blockNum) {
    return firstBlock <= blockNum;
  }

  /** In the order of their keys. */
  void moveTo(CheckpointStore.Batch changes) {
    var oldestFirst = new ArrayDeque<Version>();
    newest.forEach(
        (space, rows) -> {
          for (Key row : rows.keySet().stream().sorted().toList()) {
            for (Version each = rows.get(row); each != null; each = each.earlier()) {
              oldestFirst.push(each);
            }
            for (Version each; (each = oldestFirst.poll()) != null; ) {
              changes.put(space.number(), Versions.keyAt(row, each.blockNum()), each.value());
            }
          }
        });
    newest.clear();
    bytes = 0;
    firstBlock = Long.MAX_VALUE;
  }
}
