package dev.nyala.chain.production;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.voting.VoteReport;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainView;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.SignedBlock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** Decides whether this node may produce a block in a given slot. Thread-safe. */
final class ProductionGate implements ChainListener {
  /** A node with more blocks than this to apply is catching up, and would only start a fork. */
  private static final long MAX_BACKLOG = 24;

  private final Chain chain;
  private final Producer producer;
  private final ProducerSettings settings;
  private final BlockGuard guard;
  private final Watermarks watermarks = new Watermarks();
  private final VoteTimeout votes;
  private volatile boolean isSynced;

  /** Subscribes at once, so that the blocks stored before a restart set the watermarks. */
  ProductionGate(Producer producer, ProducerSettings settings, BlockGuard guard) {
    this.guard = guard;
    this.producer = producer;
    chain = producer.chain();
    this.settings = settings;
    settings.names().forEach(name -> watermarks.noteStored(name, chain.storedSlotsOf(name), now()));
    votes = new VoteTimeout(settings.names(), settings.voteTimeout());
    isSynced = settings.staleProduction();

    if (!settings.names().isEmpty()) {
      chain.subscribe(this);
    }
  }

  boolean votesAreMissing() {
    return votes.votesAreMissing(now());
  }

  void forgiveMissingVotes() {
    votes.reset();
  }

  Map<Name, Watermark> watermarks() {
    return watermarks.all();
  }

  boolean isOurs(BlockState head, BlockTimestamp slot) {
    return settings.names().contains(head.scheduledProducer(slot).producerName());
  }

  int toConfirm(BlockState head, BlockTimestamp slot) {
    return watermarks.toConfirm(head.scheduledProducer(slot).producerName(), head);
  }

  /**
   * Why a slot of ours is not to be filled; empty if it is. Operators' alerts match nodeos's words
   * for each cause, so those come first.
   */
  Optional<String> objection(ChainView view, BlockTimestamp slot) {
    BlockState head = view.head();
    ProducerAuthority scheduled = head.scheduledProducer(slot);
    Optional<String> objection = hindrance(view, scheduled).or(guard::objection);
    guard.watermarks().forEach(watermarks::raise);
    if (objection.isEmpty() && !watermarks.allows(scheduled.producerName(), head, slot)) {
      return Optional.of(scheduled.producerName() + " has signed a later block on another fork");
    }
    return objection;
  }

  /** What would keep this node from producing if the turn of one of its producers came now. */
  Optional<String> hindrance(ChainView view) {
    return view.head().activeSchedule().producers().stream()
        .filter(scheduled -> settings.names().contains(scheduled.producerName()))
        .flatMap(scheduled -> hindrance(view, scheduled).stream())
        .findFirst();
  }

  private Optional<String> hindrance(ChainView view, ProducerAuthority scheduled) {
    RuntimeOptions options = producer.options();
    BlockState head = view.head();
    long finalityAge =
        Duration.between(view.irreversible().timestamp().toInstant(), now()).toSeconds();
    if (!isSynced) {
      return Optional.of(
          "stale production not enabled (wait for the sync, or set enable-stale-production)");
    }
    if (chain.backlog() > MAX_BACKLOG) {
      return Optional.of("received blocks are waiting to be applied");
    }
    if (scheduled.authority().keys().stream()
        .noneMatch(entry -> settings.signers().has(entry.key()))) {
      return Optional.of(
          "I don't have any private keys of "
              + scheduled.producerName()
              + " (add a signature-provider)");
    }
    if (producer.isPausedByOperator()) {
      return Optional.of("production is explicitly paused");
    }
    if (options.maxIrreversibleBlockAgeSeconds() >= 0
        && finalityAge >= options.maxIrreversibleBlockAgeSeconds()) {
      return Optional.of("the irreversible block is too old for max-irreversible-block-age");
    }
    if (votesAreMissing()) {
      return Optional.of(
          "no recent votes have come (check the finalizers and the peers' vote-threads, or resume"
              + " production)");
    }
    if (settings.maxReversibleBlocks() > 0
        && head.blockNum() - view.irreversible().blockNum() > settings.maxReversibleBlocks()) {
      return Optional.of("max-reversible-blocks " + settings.maxReversibleBlocks() + " reached");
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
    if (!state.timestamp().next().toInstant().isBefore(now()) && !isSynced) {
      votes.reset();
      isSynced = true;
    }
  }

  @Override
  public void onVote(VoteReport report) {
    if (report.votingPolicies() != null
        && (report.outcome() == VoteReport.Outcome.COUNTED
            || report.outcome() == VoteReport.Outcome.DUPLICATE)) {
      report
          .votingPolicies()
          .find(report.vote().finalizerKey())
          .ifPresent(finalizer -> votes.onVote(finalizer, now()));
    }
  }

  private Instant now() {
    return chain.runtime().loop().instant();
  }
}
