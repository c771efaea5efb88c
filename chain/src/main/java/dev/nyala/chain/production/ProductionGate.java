package dev.nyala.chain.production;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.voting.VoteReport;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainView;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.SignedBlock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Whether this node may produce a given block, and the operator's switches for that. Thread-safe.
 */
final class ProductionGate implements ChainListener {
  /** A node with more blocks than this to apply is catching up, and would only start a fork. */
  private static final long MAX_BACKLOG = 24;

  private final Chain chain;
  private final ProducerSettings settings;
  private final Watermarks watermarks = new Watermarks();
  private final VoteTimeout votes;
  private volatile boolean isInStep;
  private volatile boolean paused;
  private volatile long pauseAt = ChainSettings.NO_BLOCK_LIMIT;

  /** Subscribes at once, so that the blocks stored before a restart set the watermarks. */
  ProductionGate(Chain chain, ProducerSettings settings) {
    this.chain = chain;
    this.settings = settings;
    settings.names().forEach(name -> watermarks.noteStored(name, chain.storedSlotsOf(name), now()));
    votes = new VoteTimeout(settings.names(), settings.voteTimeout());
    isInStep = settings.staleProduction();
    paused = settings.startPaused();
    if (!settings.names().isEmpty()) {
      chain.subscribe(this);
    }
  }

  /** By the operator, or for want of votes. */
  boolean isPaused() {
    return paused || votes.votesAreMissing(now());
  }

  void pause() {
    paused = true;
  }

  /** Neither produces nor applies any block after this one, until resumed. */
  void pauseAt(long blockNum) {
    long head = chain.view().head().blockNum();
    if (blockNum <= head) {
      throw ErrorCode.INVALID_PAUSE_AT_BLOCK_REQUEST.because(
          "block " + blockNum + " is not after the head, which is block " + head);
    }
    pauseAt = blockNum;
    chain.pauseAt(blockNum);
  }

  void resume() {
    paused = false;
    pauseAt = ChainSettings.NO_BLOCK_LIMIT;
    votes.reset();
    chain.pauseAt(pauseAt);
  }

  void forgiveMissingVotes() {
    votes.reset();
  }

  boolean isHeldAt(BlockState head) {
    return head.blockNum() >= Math.min(pauseAt, chain.settings().terminateAt());
  }

  boolean isOurs(BlockState head, BlockTimestamp slot) {
    return settings.names().contains(head.scheduledProducer(slot).producerName());
  }

  int toConfirm(BlockState head, BlockTimestamp slot) {
    return watermarks.toConfirm(head.scheduledProducer(slot).producerName(), head);
  }

  /** Why a slot of ours is not to be filled; empty if it is. */
  Optional<String> objection(ChainView view, BlockTimestamp slot, RuntimeOptions options) {
    BlockState head = view.head();
    ProducerAuthority producer = head.scheduledProducer(slot);
    long finalityAge =
        Duration.between(view.irreversible().timestamp().toInstant(), now()).toSeconds();
    if (!isInStep || chain.backlog() > MAX_BACKLOG) {
      return Optional.of(
          "the chain is not up to date; wait for the sync, or set enable-stale-production");
    }
    if (producer.authority().keys().stream()
        .noneMatch(entry -> settings.signers().has(entry.key()))) {
      return Optional.of("no signature-provider has a key of " + producer.producerName());
    }
    if (paused) {
      return Optional.of("production is paused");
    }
    if (options.maxIrreversibleBlockAgeSeconds() >= 0
        && finalityAge >= options.maxIrreversibleBlockAgeSeconds()) {
      return Optional.of("the last irreversible block is older than max-irreversible-block-age");
    }
    if (votes.votesAreMissing(now())) {
      return Optional.of(
          "votes have stopped; check the finalizers and the vote-threads of the peers, or resume"
              + " production");
    }
    if (settings.maxReversibleBlocks() > 0
        && head.blockNum() - view.irreversible().blockNum() > settings.maxReversibleBlocks()) {
      return Optional.of("finality lags by more than max-reversible-blocks");
    }
    if (!watermarks.allows(producer.producerName(), head, slot)) {
      return Optional.of(producer.producerName() + " has signed a later block on another fork");
    }
    return Optional.empty();
  }

  @Override
  public void onBlockAccepted(SignedBlock block, BlockState state) {
    if (settings.names().contains(state.producer())) {
      watermarks.note(state);
    }
    if (state instanceof SavannaState savanna) {
      votes.onBlock(savanna, now());
    }
    if (!state.timestamp().next().toInstant().isBefore(now()) && !isInStep) {
      votes.reset();
      isInStep = true;
    }
  }

  @Override
  public void onVote(VoteReport report) {
    if (report.electorate() != null
        && (report.outcome() == VoteReport.Outcome.COUNTED
            || report.outcome() == VoteReport.Outcome.DUPLICATE)) {
      report
          .electorate()
          .find(report.vote().finalizerKey())
          .ifPresent(finalizer -> votes.onVote(finalizer, now()));
    }
  }

  private Instant now() {
    return chain.runtime().loop().instant();
  }
}
