package dev.nyala.statehistory.trace;

import static dev.nyala.protocol.block.BlockHeader.FIRST_PRODUCED_BLOCK;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.log.LogLinks;
import dev.nyala.statehistory.ship.SharedTraces;
import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The blocks whose traces are left to the state-history log: a header and a place for each, in the
 * trace store's index and its commits.
 */
final class SharedBlocks {
  private record Stored(BlockHeader header, LogLinks.Place place) implements Packable {
    static Stored read(byte[] stored) {
      var in = new ByteReader(stored);
      return new Stored(BlockHeader.read(in), LogLinks.Place.read(in));
    }

    @Override
    public void write(ByteWriter out) {
      out.write(header).write(place);
    }
  }

  private final IndexStore index;
  private final int blocks;
  private final int uses;
  private final SharedTraces log;
  private final LogLinks links;
  private boolean mayHaveUnusedLinks = true;
  private @Nullable Digest lastRecorded;
  private boolean hasShared;
  private boolean hasFallenBehind;

  /**
   * Takes two spaces of the index.
   *
   * @param blocks holds each block under its number
   * @param uses holds, under a link's number, how many blocks are in it
   */
  SharedBlocks(IndexStore index, int blocks, int uses, SharedTraces log, LogLinks links) {
    this.index = index;
    this.blocks = blocks;
    this.uses = uses;
    this.log = log;
    this.links = links;
  }

  /**
   * Whether a block that has just been applied needs no copy of our own. It takes the place of any
   * other of its number, and of those that were built on that.
   */
  boolean record(SignedBlock block) throws IOException {
    BlockHeader header = block.header();
    lastRecorded = block.id();
    if (holdsOtherThan(block.id())) {
      removeRunFrom(header.blockNum());
    }
    if (sharesNew()) {
      log.await(block.id());
      if (add(header, log.entry(header.blockNum()))) {
        hasShared = true;
        return true;
      }
    }
    remove(header.blockNum());
    // The log is ahead of us. If it has had this block and lost it to a fork, so will we.
    BlockRange logged = log.range();
    if (sharesNew() && !logged.isEmpty() && header.blockNum() >= logged.begin()) {
      return true;
    }
    // A log that prunes faster than we follow would cut our own into ever more runs.
    hasFallenBehind = hasShared;
    return false;
  }

  /**
   * The number of a block here that shows this one to be of another chain, which must not take the
   * place of ours. A second block 2 is no fork, unless {@link #undoFrom} has said so.
   */
  OptionalLong partingFrom(SignedBlock block) {
    long blockNum = block.blockNum();
    if (blockNum == FIRST_PRODUCED_BLOCK && has(blockNum + 1) && holdsOtherThan(block.id())) {
      return OptionalLong.of(blockNum);
    }
    return block.previous().equals(lastRecorded) || !holdsOtherThan(block.previous())
        ? OptionalLong.empty()
        : OptionalLong.of(blockNum - 1);
  }

  /** A fork takes away this block and the later ones. They stay until others take their place. */
  void undoFrom(long blockNum) {
    if (blockNum == FIRST_PRODUCED_BLOCK) {
      removeRunFrom(blockNum); // Or the new branch would look like a chain begun anew.
    }
  }

  /** Whether a block of this number is here, and is another. */
  private boolean holdsOtherThan(Digest blockId) {
    byte[] stored = index.changes().get(blocks, Key.of(blockId.blockNum()));
    return stored != null && !Stored.read(stored).header().id().equals(blockId);
  }

  private boolean sharesNew() {
    return links.canLink() && !hasFallenBehind;
  }

  /**
   * Takes a block of an earlier run. False if the log does not have it whole, or allows no link.
   */
  boolean adopt(BlockHeader header) throws IOException {
    return add(header, log.verifiedEntry(header.blockNum()));
  }

  private boolean add(BlockHeader header, @Nullable LogEntry entry) throws IOException {
    try (entry) {
      Optional<LogLinks.Place> place =
          entry != null && entry.blockId().equals(header.id())
              ? log.link(entry, links)
              : Optional.empty();
      if (place.isPresent()) {
        count(place.get().link(), 1);
        remove(header.blockNum());
        index
            .changes()
            .put(blocks, Key.of(header.blockNum()), new Stored(header, place.get()).pack());
      }
      return place.isPresent();
    }
  }

  boolean has(long blockNum) {
    return index.changes().get(blocks, Key.of(blockNum)) != null;
  }

  private void remove(long blockNum) {
    byte[] stored = index.changes().get(blocks, Key.of(blockNum));
    if (stored != null) {
      count(Stored.read(stored).place().link(), -1);
      index.changes().delete(blocks, Key.of(blockNum));
    }
  }

  /** Removes a block and those after it, up to the first gap. */
  private void removeRunFrom(long first) {
    for (long blockNum = first; has(blockNum); blockNum++) {
      remove(blockNum);
    }
  }

  /** Removes up to so many of the blocks before this one. */
  void removeBefore(long blockNum, int limit) {
    IndexStore.entries(index.changes(), blocks, KeyRange.ALL.below(Key.of(Math.max(0, blockNum))))
        .limit(limit)
        .forEach(entry -> remove(entry.key().word(0)));
  }

  private void count(long link, int added) {
    byte[] stored = index.changes().get(uses, Key.of(link));
    long count = added + (stored == null ? 0 : new ByteReader(stored).readInt64());
    if (count == 0) {
      index.changes().delete(uses, Key.of(link));
      mayHaveUnusedLinks = true;
    } else {
      index.put(uses, Key.of(link), new ByteWriter().writeInt64(count).toBytes());
    }
  }

  /** 0 if there is none. */
  long firstBlock() {
    Key first = index.changes().firstKey(blocks, KeyRange.ALL);
    return first == null ? 0 : first.word(0);
  }

  /** Any thread. */
  @Nullable TracedBlock read(long blockNum, Predicate<Digest> isWanted) throws IOException {
    byte[] bytes = committed(blockNum);
    if (bytes == null) {
      return null;
    }
    Stored stored = Stored.read(bytes);
    try (LogEntry entry = links.open(stored.place(), stored.header().id())) {
      return BlockTrace.readShared(stored.header(), entry, isWanted);
    } catch (IOException failure) {
      if (Arrays.equals(bytes, committed(blockNum))) {
        throw failure;
      }
      return read(blockNum, isWanted); // Its link has just been given up.
    }
  }

  private byte @Nullable [] committed(long blockNum) {
    try (CheckpointStore.Snapshot view = index.snapshot()) {
      return view.get(blocks, Key.of(blockNum));
    }
  }

  /** Commits the whole index. */
  void commit() throws IOException {
    links.sync();
    index.commit();
    if (mayHaveUnusedLinks) {
      try (CheckpointStore.Snapshot view = index.snapshot()) {
        links.retain(link -> view.get(uses, Key.of(link)) != null);
      }
      mayHaveUnusedLinks = false;
    }
  }
}
