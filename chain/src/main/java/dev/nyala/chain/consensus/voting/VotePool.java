package dev.nyala.chain.consensus.voting;

import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import dev.nyala.protocol.crypto.bls.BlsVerifier;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Counts the votes on reversible blocks. Thread-safe; signatures are verified outside its lock. */
public final class VotePool {
  /** The connection that this node's own votes are said to come from. */
  public static final long OWN_CONNECTION = 0;

  /** A vote often overtakes its block. This is a minute of votes from 21 finalizers. */
  static final int MAX_EARLY_VOTES_PER_CONNECTION = 2_500;

  static final Duration EARLY_VOTE_LIFETIME = Duration.ofSeconds(5);

  /** Finalizers vote only on new blocks, so while finality stalls the oldest counts can go. */
  static final int MAX_BLOCKS = 4_096;

  /** A vote that waits for its block. */
  public record Early(long connectionId, VoteMessage vote, Instant received) {}

  private final BiPredicate<VoteMessage, SavannaState> isSigned;
  private final SequencedMap<Digest, BlockVotes> blocks = new LinkedHashMap<>();
  private final Deque<Early> early = new ArrayDeque<>();
  private final Map<Long, Integer> earlyCounts = new HashMap<>();

  /** Every peer relays a vote at about the same time. An exact copy needs no second check. */
  private final Set<VoteMessage> beingVerified = new HashSet<>();

  private long irreversibleNum;

  public VotePool() {
    var verifier = new BlsVerifier();
    this(
        (vote, block) ->
            verifier.verify(
                vote.finalizerKey(),
                Bytes.wrap(VotingPolicies.ballot(block.finalityDigest(), vote.strong())),
                vote.sig()));
  }

  VotePool(BiPredicate<VoteMessage, SavannaState> isSigned) {
    this.isSigned = isSigned;
  }

  /** Starts counting for a block, and hands back the votes that were waiting for it. */
  public synchronized List<Early> open(SavannaState block) {
    if (block.blockNum() > irreversibleNum) {
      blocks.computeIfAbsent(block.id(), _ -> new BlockVotes(block));
      if (blocks.size() > MAX_BLOCKS) {
        blocks.pollFirstEntry();
      }
    }
    VerifiableQc carried = block.certificate();
    BlockVotes certified = carried == null ? null : blocks.get(carried.block().blockId());
    if (carried != null && certified != null) {
      certified.receive(carried.qc());
    }
    if (early.isEmpty()) {
      return List.of();
    }
    List<Early> due =
        early.stream().filter(waiting -> waiting.vote().blockId().equals(block.id())).toList();
    early.removeIf(waiting -> waiting.vote().blockId().equals(block.id()));
    due.forEach(this::uncount);
    return due;
  }

  /**
   * Returns null for a vote that waits for its block, whose block is final already, or of which a
   * copy is being verified.
   */
  public @Nullable VoteReport accept(long connectionId, VoteMessage vote, Instant now) {
    BlockVotes votes;
    synchronized (this) {
      votes = blocks.get(vote.blockId());
      if (votes == null) {
        return hold(new Early(connectionId, vote, now));
      }
    }
    VoteReport.Outcome outcome = count(votes, vote, connectionId == OWN_CONNECTION);
    return outcome == null
        ? null
        : new VoteReport(connectionId, vote, outcome, votes.block().votingPolicies());
  }

  private VoteReport.@Nullable Outcome count(BlockVotes votes, VoteMessage vote, boolean isOwn) {
    BlsPublicKey key = vote.finalizerKey();
    if (votes.block().votingPolicies().find(key).isEmpty()) {
      return VoteReport.Outcome.UNKNOWN_KEY;
    }
    synchronized (this) {
      if (votes.hasVoted(key)) {
        return VoteReport.Outcome.DUPLICATE;
      }
      if (!beingVerified.add(vote)) {
        return null;
      }
    }
    boolean isValid = isOwn || isSigned.test(vote, votes.block());
    synchronized (this) {
      beingVerified.remove(vote);
      if (!isValid) {
        return VoteReport.Outcome.INVALID_SIGNATURE;
      }
      if (votes.hasVoted(key)) {
        return VoteReport.Outcome.DUPLICATE;
      }
      votes.add(vote);
      return VoteReport.Outcome.COUNTED;
    }
  }

  private @Nullable VoteReport hold(Early vote) {
    Instant oldest = vote.received().minus(EARLY_VOTE_LIFETIME);
    while (!early.isEmpty() && early.element().received().isBefore(oldest)) {
      uncount(early.remove());
    }
    if (vote.vote().blockId().blockNum() <= irreversibleNum) {
      return null;
    }
    if (earlyCounts.getOrDefault(vote.connectionId(), 0) >= MAX_EARLY_VOTES_PER_CONNECTION) {
      return new VoteReport(vote.connectionId(), vote.vote(), VoteReport.Outcome.FLOOD, null);
    }
    early.add(vote);
    earlyCounts.merge(vote.connectionId(), 1, Integer::sum);
    return null;
  }

  private void uncount(Early vote) {
    earlyCounts.computeIfPresent(vote.connectionId(), (_, count) -> count == 1 ? null : count - 1);
  }

  /** The certificate of the newest block on the branch of {@code tip} that has one. */
  public synchronized @Nullable QuorumCertificate bestOnBranch(Digest tip) {
    for (BlockVotes votes = blocks.get(tip);
        votes != null;
        votes = blocks.get(votes.block().previous())) {
      QuorumCertificate best = votes.best();
      if (best != null) {
        return best;
      }
    }
    return null;
  }

  public synchronized void dropThrough(long blockNum) {
    irreversibleNum = blockNum;
    blocks.keySet().removeIf(id -> id.blockNum() <= blockNum);
  }
}
