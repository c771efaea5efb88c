package dev.nyala.failover;

import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.chain.consensus.voting.Finalizers;
import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.failover.group.Ballot;
import dev.nyala.failover.group.Group;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Votes by the group's safety records, and only on the signer. Each member also copies them to its
 * own safety file, so that its key can leave the group again. Belongs to the chain's side loop.
 */
final class GroupFinalizers implements Finalizers {
  private record Candidate(SavannaState block, Runnable saveBlock, Consumer<VoteMessage> cast) {}

  private final Group group;
  private final LocalFinalizers local;
  private final ChainRuntime runtime;
  private final Map<BlsPublicKey, FinalizerSafetyState> stored;
  private final AtomicBoolean isSavePosted = new AtomicBoolean();
  private Map<BlsPublicKey, FinalizerSafetyState> saved = Map.of();

  /** A new signer votes on it, in case the old one did not get to. */
  private @Nullable Candidate newest;

  private Digest lastAsked = Digest.ZERO;

  GroupFinalizers(Group group, LocalFinalizers local, ChainRuntime runtime) {
    this.group = group;
    this.local = local;
    this.runtime = runtime;
    stored = recordsOf(key -> !local.safetyOf(key).equals(FinalizerSafetyState.UNSET));
  }

  /** What the safety file held at the start. Any thread. */
  Map<BlsPublicKey, FinalizerSafetyState> stored() {
    return stored;
  }

  @Override
  public Set<BlsPublicKey> publicKeys() {
    return local.publicKeys();
  }

  @Override
  public void setDefault(BlockRef lastVote, BlockRef lock) {
    local.setDefault(lastVote, lock);
  }

  @Override
  public void observe(VerifiableQc certificate, SavannaState certified) {
    local.observe(certificate, certified);
  }

  @Override
  public void vote(SavannaState block, Runnable saveBlock, Consumer<VoteMessage> cast) {
    var candidate = new Candidate(block, saveBlock, cast);
    if (newest == null || block.timestamp().isAfter(newest.block().timestamp())) {
      newest = candidate;
    }
    // The chain offers a block when it is accepted, and again when it is applied.
    if (group.status().objection().isEmpty() && !block.id().equals(lastAsked)) {
      ask(candidate);
    }
  }

  /** Any thread. */
  void onMaySign() {
    runtime
        .sideLoop()
        .execute(
            () -> {
              if (newest != null) {
                ask(newest);
              }
            });
  }

  /** Any thread. */
  void onSafetyChanged() {
    if (!isSavePosted.getAndSet(true)) {
      runtime
          .sideLoop()
          .execute(
              () -> {
                isSavePosted.set(false);
                save();
              });
    }
  }

  private void ask(Candidate candidate) {
    SavannaState block = candidate.block();
    Map<BlsPublicKey, FinalizerSafetyState> voters =
        recordsOf(key -> block.votingPolicies().find(key).isPresent());
    if (voters.isEmpty()) {
      return;
    }
    lastAsked = block.id();
    candidate.saveBlock().run();
    runtime.watch(
        group
            .vote(new Ballot(block.ref(), block.core(), voters))
            .thenAcceptAsync(
                votes -> {
                  // So every vote that was ever sent is in some member's safety file.
                  save();
                  votes.forEach(
                      (key, strength) -> candidate.cast().accept(local.sign(block, key, strength)));
                },
                runtime.sideLoop()));
  }

  private void save() {
    var records = new TreeMap<>(group.record().safety());
    records.keySet().retainAll(local.publicKeys());
    if (!records.equals(saved)) {
      local.adopt(records);
      saved = records;
    }
  }

  private Map<BlsPublicKey, FinalizerSafetyState> recordsOf(Predicate<BlsPublicKey> isWanted) {
    return local.publicKeys().stream()
        .filter(isWanted)
        .collect(Collectors.toUnmodifiableMap(key -> key, local::safetyOf));
  }
}
