package dev.nyala.client;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** The last blocks that a reader has given out, by which it judges the next that a node sends. */
final class BlockTrail {
  static final int MAX_REVERSIBLE_BLOCKS = 10_000;

  private final long firstBlock;
  private final NavigableMap<Long, BlockPosition> recent = new TreeMap<>();
  private long lastFinal = Long.MAX_VALUE; // A cursor does not say, so all of it may be final.

  BlockTrail(long firstBlock, List<BlockPosition> cursor) {
    this.firstBlock = firstBlock;
    cursor.forEach(position -> recent.put(position.number(), position));
  }

  List<BlockPosition> cursor() {
    return List.copyOf(recent.values());
  }

  long nextNumber() {
    return recent.isEmpty() ? firstBlock : recent.lastKey() + 1;
  }

  /** A nodeos that is behind its reader sends each block that it applies, whatever was asked. */
  boolean hasPassed(BlockPosition block) {
    long number = block.number();
    if (recent.isEmpty()) {
      return number < firstBlock;
    }
    return number < recent.firstKey()
        ? number < firstBlock || number <= lastFinal
        : block.equals(recent.get(number));
  }

  boolean leadsTo(BlockPosition block, Optional<BlockPosition> previous) {
    long number = block.number();
    BlockPosition parent = recent.get(number - 1);
    if (parent != null) {
      return previous.orElse(parent).equals(parent);
    }
    // A fork may leave from before the first block that was read, unless that was final.
    return recent.isEmpty() || (number > lastFinal && number <= recent.firstKey());
  }

  /** Adds a block, in place of any other of its number and those after it. */
  void add(BlockPosition block, Optional<BlockPosition> previous, long irreversible) {
    long number = block.number();
    recent.tailMap(number).clear();
    previous.ifPresent(parent -> recent.put(parent.number(), parent));
    recent.put(number, block);
    lastFinal = Math.min(irreversible, number);
    recent.headMap(Math.max(lastFinal, number - MAX_REVERSIBLE_BLOCKS)).clear();
  }
}
