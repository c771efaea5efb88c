package dev.nyala.chain.control;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.consensus.voting.Finalizers;
import dev.nyala.chain.consensus.voting.VotePool;
import dev.nyala.chain.consensus.voting.VoteReport;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteMessage;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * This node's part in Savanna finality: its own finalizers' votes, and the count of everyone's.
 * Thread-safe. Own votes are made on the side loop, so they do not wait for a block's execution.
 */
public final class VoteProcessor {
  /** A node that is catching up does not vote on history. */
  private static final Duration RECENT = Duration.ofSeconds(30);

  private final boolean tracksVotes;
  private final EventLoop sideLoop;
  private final Finalizers finalizers;
  private final ForkDatabase forks;
  private final ChainPersistence persistence;
  private final ChainListeners listeners;
  private final VotePool pool = new VotePool();
  private volatile boolean started;

  VoteProcessor(
      ChainSettings settings,
      ChainRuntime runtime,
      Finalizers finalizers,
      ForkDatabase forks,
      ChainPersistence persistence,
      ChainListeners listeners) {
    tracksVotes = settings.tracksVotes();
    sideLoop = runtime.sideLoop();
    this.finalizers = finalizers;
    this.forks = forks;
    this.persistence = persistence;
    this.listeners = listeners;
  }

  /**
   * Verifies and counts a peer's vote on the calling thread, which takes about a millisecond.
   * Listeners hear the result, later if the vote came before its block.
   */
  public void receive(long connectionId, VoteMessage vote) {
    if (tracksVotes) {
      report(pool.accept(connectionId, vote, sideLoop.instant()));
    }
  }

  /** Begins voting. Blocks that are replayed at start-up, before this call, get no votes. */
  void start(BlockState irreversible) {
    if (irreversible instanceof SavannaState || irreversible.leadsToSavanna()) {
      finalizers.setDefault(BlockRef.NONE, requireNonNull(irreversible.finality()).ref());
    }
    started = true;
  }

  void onAccepted(BlockState state) {
    if (!(state instanceof SavannaState block)) {
      return;
    }
    if (tracksVotes) {
      for (VotePool.Early early : pool.open(block)) {
        sideLoop.execute(() -> receive(early.connectionId(), early.vote()));
      }
    }
    VerifiableQc certificate = block.certificate();
    if (certificate != null
        && !finalizers.publicKeys().isEmpty()
        && forks.state(certificate.block().blockId()) instanceof SavannaState certified) {
      finalizers.observe(certificate, certified);
    }
    considerVoting(block);
  }

  void onApplied(BlockState state) {
    if (state instanceof SavannaState block) {
      considerVoting(block);
    } else if (state.leadsToSavanna()) {
      BlockRef lastDposBlock = requireNonNull(state.finality()).ref();
      finalizers.setDefault(lastDposBlock, lastDposBlock);
    }
  }

  void onIrreversible(BlockState state) {
    pool.dropThrough(state.blockNum());
  }

  @Nullable QuorumCertificate bestCertificate(BlockState parent) {
    return pool.bestOnBranch(parent.id());
  }

  private void considerVoting(SavannaState block) {
    if (started
        && !finalizers.publicKeys().isEmpty()
        && block.timestamp().toInstant().isAfter(sideLoop.instant().minus(RECENT))) {
      sideLoop.execute(() -> vote(block));
    }
  }

  /**
   * A vote vouches for the execution of the claimed ancestor only, so it need not wait for the
   * block's own.
   */
  private void vote(SavannaState block) {
    if (!forks.isValidated(block.id(), block.core().latestClaim().blockNum())) {
      return;
    }
    finalizers.vote(
        block,
        persistence::syncReversible,
        vote -> {
          // The block may have reached this loop before the pool has heard of it.
          pool.open(block).forEach(early -> receive(early.connectionId(), early.vote()));
          report(pool.accept(VotePool.OWN_CONNECTION, vote, sideLoop.instant()));
        });
  }

  private void report(@Nullable VoteReport report) {
    if (report != null) {
      listeners.tell(listener -> listener.onVote(report));
    }
  }
}
