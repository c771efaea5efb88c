package dev.nyala.statehistory.past;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.feed.IndexStore;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds and drops blocks' versions. Each block has a journal of the keys that it wrote, by which a
 * fork takes it back, and by which the versions that it replaced are found once they are too old.
 */
final class VersionWriter {
  /** So that a part of a journal lies within a page, where a larger value takes whole pages. */
  private static final int JOURNAL_PART_BYTES = 900;

  private static final int WRITES_PER_COMMIT = 200_000;

  static final byte[] REMOVED = {};

  private final IndexStore store;
  private final ByteWriter journal = new ByteWriter();
  private final WaitingVersions waiting = new WaitingVersions();
  private long journalParts;
  private long blockNum;
  private boolean isFirstBlock;
  private long uncommitted;

  VersionWriter(IndexStore store) {
    this.store = store;
  }

  /** With all the blocks that have been written, but only the rows that have been committed. */
  Versions versions() {
    return new Versions(store.changes());
  }

  /** Starts a block, in place of any of its number and all after it. */
  void begin(long number) {
    dropFrom(number);
    blockNum = number;
    journalParts = 0;
    isFirstBlock = versions().range().isEmpty();
  }

  long blockNum() {
    return blockNum;
  }

  /** The row as it is now; null if there is none. */
  byte @Nullable [] get(Space space, Key row) {
    return at(space, row, blockNum);
  }

  /** The row as it was after a block; null if there was none. */
  byte @Nullable [] at(Space space, Key row, long block) {
    WaitingVersions.Version version = waiting.at(space, row, block);
    if (version == null) {
      return versions().at(space, row, block);
    }
    return version.value().length == 0 ? null : version.value();
  }

  boolean hasWritten(Space space, Key row) {
    WaitingVersions.Version version = waiting.at(space, row, blockNum);
    return version == null
        ? store.changes().get(space.number(), Versions.keyAt(row, blockNum)) != null
        : version.blockNum() == blockNum;
  }

  /**
   * Sets a row or, with null, removes it.
   *
   * @return what it was until now
   */
  @CanIgnoreReturnValue
  byte @Nullable [] set(Space space, Key row, byte @Nullable [] value) {
    byte[] before = get(space, row);
    if (!Arrays.equals(before, value)) {
      put(space, row, value == null ? REMOVED : value);
    }
    return before;
  }

  /** Adds a version, even if it equals the last. */
  void put(Space space, Key row, byte[] value) {
    waiting.add(space, row, blockNum, value);
    if (waiting.isFull()) {
      waiting.moveTo(store.changes());
    }
    uncommitted++;
    if (isFirstBlock) {
      // A whole state, which replaces nothing and is never taken back.
      commitIfLarge();
      return;
    }
    journal.writeUint8(space.number()).writeRaw(row.toBytes());
    if (journal.size() >= JOURNAL_PART_BYTES) {
      flushJournal();
    }
  }

  /** From here on the block counts as kept. */
  void end(PastBlock block) {
    flushJournal();
    store.changes().put(Space.BLOCKS.number(), Key.of(blockNum), block.pack());
    uncommitted++;
  }

  private void flushJournal() {
    if (journal.size() > 0) {
      store
          .changes()
          .put(Space.JOURNAL.number(), Key.of(blockNum, journalParts++), journal.toArray());
      journal.reset();
    }
  }

  /** Takes back a block, which is not the first, and all after it. */
  void dropFrom(long first) {
    for (long last = versions().range().last(); last >= first; last--) {
      waiting.moveTo(store.changes());
      long dropped = last;
      drainJournal(dropped, (space, row) -> delete(space, Versions.keyAt(row, dropped)));
      delete(Space.BLOCKS, Key.of(dropped));
    }
  }

  /**
   * Gives up the oldest block, which is not the only one, and what only its state needed. The next
   * keeps its journal, its steps and its removals until its own turn: they are rows' history.
   */
  void dropOldest() {
    long oldest = versions().range().begin();
    if (waiting.hasAnyThrough(oldest + 1)) {
      waiting.moveTo(store.changes());
    }
    delete(Space.BLOCKS, Key.of(oldest));
    drainJournal(
        oldest,
        (space, row) -> {
          Key version = Versions.keyAt(row, oldest);
          if (space.isOfOneBlock()
              || Arrays.equals(store.changes().get(space.number(), version), REMOVED)) {
            delete(space, version);
          }
        });
    journalOf(oldest + 1)
        .forEach(part -> readPart(part, (space, row) -> dropReplaced(space, row, oldest + 1)));
  }

  private void dropReplaced(Space space, Key row, long byBlock) {
    Key replaced =
        store.changes().lastKey(space.number(), new KeyRange(row, Versions.keyAt(row, byBlock)));
    if (replaced != null) {
      delete(space, replaced);
    }
  }

  private void drainJournal(long ofBlock, BiConsumer<Space, Key> onWritten) {
    journalOf(ofBlock)
        .forEach(
            part -> {
              readPart(part, onWritten);
              delete(Space.JOURNAL, part.key());
            });
  }

  private Stream<CheckpointStore.Entry> journalOf(long block) {
    return IndexStore.entries(
        store.changes(), Space.JOURNAL.number(), KeyRange.prefix(Key.of(block)));
  }

  private static void readPart(CheckpointStore.Entry part, BiConsumer<Space, Key> onWritten) {
    for (var in = new ByteReader(part.value()); in.hasRemaining(); ) {
      Space space = Space.of(in.readUint8());
      onWritten.accept(space, Key.ofBytes(in.readRaw(space.keyWords * Long.BYTES)));
    }
  }

  private void delete(Space space, Key key) {
    store.changes().delete(space.number(), key);
    uncommitted++;
  }

  /** LMDB holds a commit's pages in memory, so long work calls this between its blocks. */
  void commitIfLarge() {
    if (uncommitted >= WRITES_PER_COMMIT) {
      commit();
    }
  }

  void commit() {
    waiting.moveTo(store.changes());
    store.commit();
    uncommitted = 0;
  }
}
