package dev.nyala.chain.production;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Name;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * The newest block of each local producer on any fork, which keeps it from signing two that
 * conflict. Thread-safe.
 */
final class Watermarks {
  private static final int MAX_CONFIRMED = 0xffff;

  /**
   * A slot further ahead came from a broken clock. It is skipped, but earlier slots may be filled.
   */
  private static final Duration MAX_CLOCK_LEAD = Duration.ofMinutes(10);

  private final Map<Name, Watermark> marks = new ConcurrentHashMap<>();
  private final Map<Name, Predicate<BlockTimestamp>> usedBeforeStart = new ConcurrentHashMap<>();

  /**
   * A block is signed ahead of its slot, so a quick restart can come before the slot's end. If its
   * fork has died meanwhile, the block is not accepted again, and only its slot is known.
   */
  void noteStored(Name producer, List<BlockTimestamp> slots, Instant now) {
    BlockTimestamp last =
        slots.stream()
            .filter(slot -> !slot.toInstant().isAfter(now.plus(MAX_CLOCK_LEAD)))
            .max(Comparator.naturalOrder())
            .orElse(BlockTimestamp.ZERO);
    Set<BlockTimestamp> far =
        Set.copyOf(slots.stream().filter(slot -> slot.isAfter(last)).toList());
    usedBeforeStart.put(producer, slot -> !slot.isAfter(last) || far.contains(slot));
  }

  void note(BlockState block) {
    raise(block.producer(), new Watermark(block.blockNum(), block.timestamp()));
  }

  void raise(Name producer, Watermark mark) {
    marks.merge(producer, mark, Watermark::max);
  }

  Map<Name, Watermark> all() {
    return Map.copyOf(marks);
  }

  /** Under DPoS a block is also a vote for its height, so a height may not come twice either. */
  boolean allows(Name producer, BlockState parent, BlockTimestamp slot) {
    if (usedBeforeStart.getOrDefault(producer, _ -> false).test(slot)) {
      return false;
    }
    Watermark mark = marks.get(producer);
    return mark == null
        || (slot.isAfter(mark.timestamp())
            && (!(parent instanceof DposState) || mark.blockNum() <= parent.blockNum()));
  }

  /** How many of the blocks up to the parent a DPoS producer confirms: those since its last. */
  int toConfirm(Name producer, BlockState parent) {
    Watermark mark = marks.get(producer);
    if (mark == null || !(parent instanceof DposState dpos)) {
      return 0;
    }
    return Math.clamp(
        parent.blockNum() - Math.max(mark.blockNum(), dpos.dposIrreversibleNum()),
        0,
        MAX_CONFIRMED);
  }
}
