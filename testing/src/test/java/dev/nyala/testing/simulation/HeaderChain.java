package dev.nyala.testing.simulation;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.FinalityCore;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.QcClaim;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.Signature;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A chain of bare headers, for simulations that have to be cheap. Nothing is signed or executed,
 * and claims of certificates are drawn at random. It judges all that a group publishes.
 */
final class HeaderChain {
  static final Name OURS = Name.of("group");
  static final Name RIVAL = Name.of("rival");

  /** Short turns give many changes of producer. */
  private static final int TURN_SLOTS = 5;

  record Block(SignedBlock signed, FinalityCore core) {
    BlockRef ref() {
      return new BlockRef(signed.id(), signed.timestamp(), signed.id(), 0, 0);
    }
  }

  private final World world;
  private final boolean isSavanna;
  private final boolean hasRival;
  private final BlockTree tree = new BlockTree();
  private final Map<Digest, Block> made = new HashMap<>();
  private final List<Block> published = new ArrayList<>();
  private final List<VotingRecord.Vote> votes = new ArrayList<>();
  private final VotingRecord record =
      new VotingRecord(
          tree,
          (invariant, detail) -> {
            throw new Violation(invariant, detail, null);
          });

  HeaderChain(World world, boolean isSavanna, boolean hasRival) {
    this.world = world;
    this.isSavanna = isSavanna;
    this.hasRival = hasRival;
    SignedBlock first = signed(Digest.ZERO, slotAt(world.now()), RIVAL, 0);
    publish(keep(new Block(first, FinalityCore.genesis(1, first.timestamp()))));
  }

  static BlockTimestamp slotAt(Instant time) {
    return BlockTimestamp.of(TimePoint.of(time));
  }

  boolean isSavanna() {
    return isSavanna;
  }

  Name producerOf(BlockTimestamp slot) {
    return hasRival && slot.slot() / TURN_SLOTS % 2 == 0 ? RIVAL : OURS;
  }

  Block genesis() {
    return published.getFirst();
  }

  Block byId(Digest id) {
    return made.get(id);
  }

  /** The fork choice. */
  Block better(Block a, Block b) {
    boolean isBetter =
        isSavanna
            ? b.signed().timestamp().isAfter(a.signed().timestamp())
            : b.signed().blockNum() > a.signed().blockNum();
    return isBetter ? b : a;
  }

  Block best() {
    return published.stream().reduce(this::better).orElseThrow();
  }

  BlockTimestamp latestSlot() {
    return published.stream()
        .map(it -> it.signed().timestamp())
        .max(Comparator.naturalOrder())
        .orElseThrow();
  }

  /** One of the last few blocks, for a fork to leave from. */
  Block recent() {
    return world.oneOf(published.subList(Math.max(0, published.size() - 6), published.size()));
  }

  /** A block that nobody has seen yet. */
  Block make(Block parent, BlockTimestamp slot, int confirmed) {
    QcClaim drawn = new QcClaim(parent.signed().blockNum(), world.chance(0.7));
    QcClaim claim =
        world.chance(0.6) && !parent.core().isGenesis() ? drawn : parent.core().latestClaim();
    return keep(
        new Block(
            signed(parent.signed().id(), slot, producerOf(slot), confirmed),
            parent.core().next(parent.ref(), claim)));
  }

  private Block keep(Block block) {
    made.put(block.signed().id(), block);
    return block;
  }

  private SignedBlock signed(Digest previous, BlockTimestamp slot, Name producer, int confirmed) {
    var header =
        new BlockHeader(
            slot,
            producer,
            confirmed,
            previous,
            new Digest(world.random().nextLong(), 0, 0, 0),
            Digest.ZERO,
            isSavanna ? BlockHeader.SAVANNA_SCHEDULE_VERSION : 0,
            Optional.empty(),
            List.of());
    return new SignedBlock(header, Signature.K1.EMPTY, List.of(), List.of());
  }

  /** Returns whether the block is new. */
  @CanIgnoreReturnValue
  boolean publish(Block block) {
    if (!tree.add(block.signed())) {
      return false;
    }
    published.add(block);
    return true;
  }

  void cast(Block block, boolean strong) {
    world.count(strong ? "strong votes" : "weak votes");
    votes.add(
        new VotingRecord.Vote(
            block.signed(), byId(block.core().claimedRef().blockId()).signed(), strong));
  }

  void noteStored(FinalizerSafetyState safety) {
    Optional.ofNullable(byId(safety.lock().blockId()))
        .ifPresent(locked -> record.noteStoredLock(locked.signed(), safety.lastVote().timestamp()));
  }

  /** The slots that the group has filled, in order. */
  List<BlockTimestamp> ourSlots() {
    return ourBlocks().stream().map(SignedBlock::timestamp).toList();
  }

  boolean hasVoteAfter(Instant time) {
    return votes.stream().anyMatch(vote -> vote.block().timestamp().toInstant().isAfter(time));
  }

  private List<SignedBlock> ourBlocks() {
    return published.stream()
        .map(Block::signed)
        .filter(block -> block.header().producer().equals(OURS))
        .sorted(Comparator.comparing(SignedBlock::timestamp))
        .toList();
  }

  /** Throws a {@link Violation} if two of the group's blocks conflict. */
  void checkBlocks() {
    List<SignedBlock> blocks = ourBlocks();
    for (int i = 1; i < blocks.size(); i++) {
      SignedBlock earlier = blocks.get(i - 1);
      SignedBlock block = blocks.get(i);
      boolean confirmsTwice =
          !isSavanna && block.blockNum() - block.header().confirmed() <= earlier.blockNum();
      if (confirmsTwice || block.timestamp().equals(earlier.timestamp())) {
        throw new Violation(Invariant.NO_CONFLICTING_BLOCKS, block + " and " + earlier, null);
      }
    }
  }

  /** Throws a {@link Violation} if the group's votes break a finalizer's rules. */
  void checkVotes() {
    record.addInTimeOrder(votes);
  }
}
