package dev.nyala.chain.production;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Name;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The newest block of each local producer on any fork, which keeps it from signing two that
 * conflict. Thread-safe.
 */
final class Watermarks {
  private static final int MAX_CONFIRMED = 0xffff;

  private record Mark(long blockNum, BlockTimestamp timestamp) {}

  private final Map<Name, Mark> marks = new ConcurrentHashMap<>();

  void note(BlockState block) {
    marks.merge(
        block.producer(),
        new Mark(block.blockNum(), block.timestamp()),
        (old, added) ->
            new Mark(
                Math.max(old.blockNum(), added.blockNum()),
                added.timestamp().isAfter(old.timestamp()) ? added.timestamp() : old.timestamp()));
  }

  /** Under DPoS a block is also a vote for its height, so a height may not come twice either. */
  boolean allows(Name producer, BlockState parent, BlockTimestamp slot) {
    Mark mark = marks.get(producer);
    return mark == null
        || (slot.isAfter(mark.timestamp())
            && (!(parent instanceof DposState) || mark.blockNum() <= parent.blockNum()));
  }

  /** How many of the blocks up to the parent a DPoS producer confirms: those since its last. */
  int toConfirm(Name producer, BlockState parent) {
    Mark mark = marks.get(producer);
    if (mark == null || !(parent instanceof DposState dpos)) {
      return 0;
    }
    return Math.clamp(
        parent.blockNum() - Math.max(mark.blockNum(), dpos.dposIrreversibleNum()),
        0,
        MAX_CONFIRMED);
  }
}
