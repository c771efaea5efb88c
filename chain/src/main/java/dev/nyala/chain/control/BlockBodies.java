package dev.nyala.chain.control;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bodies of the fork tree's blocks: the newest in the heap, and the others read back from the
 * journal or the block log. Thread-safe.
 */
final class BlockBodies {
  /** Small blocks cost more heap than their bytes tell. */
  private static final int MAX_KEPT_BLOCKS = 4_096;

  private final @Nullable BlockLog log;
  private final @Nullable ReversibleJournal journal;
  private final long budget;

  /** Those that are both in the heap and in the journal, oldest first. */
  private final Deque<ForkEntry> journaled = new ArrayDeque<>();

  private long journaledBytes;

  BlockBodies(ChainStorage storage) {
    log = storage.log();
    journal = storage.journal();
    budget = storage.database().limits().heldBytes() / 4;
  }

  /** Whether so many blocks, of so many packed bytes, are more than the heap should keep. */
  boolean areTooMany(int blocks, long bytes) {
    return blocks > MAX_KEPT_BLOCKS || bytes > budget;
  }

  synchronized void onJournaled(ForkEntry entry) {
    journaled.add(entry);
    journaledBytes += entry.contents().packedSize();
    while (areTooMany(journaled.size(), journaledBytes)) {
      takeOldest().dropBody();
    }
  }

  /** These blocks are leaving the tree, and are on disk if the node stores blocks at all. */
  synchronized void onFinal(List<ForkEntry> blocks) {
    while (!journaled.isEmpty() && journaled.element().blockNum() <= blocks.getLast().blockNum()) {
      takeOldest();
    }
    for (ForkEntry entry : blocks) {
      // The head's branch holds on to those that it may have to execute again.
      if (journal != null && entry.contents().rootIfKept() == null) {
        entry.contents().dropBody();
      }
    }
  }

  /** For a block that is reversible, or that no checkpoint has passed. */
  SignedBlock of(ForkEntry entry) {
    return requireNonNull(find(entry), () -> "the body of " + entry.state() + " is nowhere");
  }

  @Nullable SignedBlock find(ForkEntry entry) {
    SignedBlock kept = entry.contents().bodyIfKept();
    if (kept != null) {
      return kept;
    }
    Bytes stored = stored(entry.id());
    return stored == null ? null : SignedBlock.unpack(stored);
  }

  @Nullable Bytes packed(ForkEntry entry) {
    SignedBlock kept = entry.contents().bodyIfKept();
    return kept != null ? kept.packed() : stored(entry.id());
  }

  /** The journal first: a block leaves it only after it has entered the log. */
  private @Nullable Bytes stored(Digest id) {
    Bytes packed = journal == null ? null : journal.packed(id);
    if (packed != null || log == null) {
      return packed;
    }
    BlockHeader logged = log.blockHeader(id.blockNum());
    return logged != null && logged.id().equals(id) ? log.packed(id.blockNum()) : null;
  }

  @CanIgnoreReturnValue
  private ForkBlock takeOldest() {
    ForkBlock oldest = journaled.remove().contents();
    journaledBytes -= oldest.packedSize();
    return oldest;
  }
}
