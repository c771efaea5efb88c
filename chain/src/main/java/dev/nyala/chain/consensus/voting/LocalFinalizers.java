package dev.nyala.chain.consensus.voting;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.consensus.finality.VoteStrength;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The finalizer keys that this node votes with, and their safety records. Thread-safe. */
public final class LocalFinalizers implements Finalizers {
  private final SortedMap<BlsPublicKey, BlsPrivateKey> keys = new TreeMap<>();
  private final SafetyStore store;

  /** Keys that are no longer configured keep their records, and come first as in nodeos's file. */
  private final SequencedMap<BlsPublicKey, FinalizerSafetyState> records = new LinkedHashMap<>();

  private boolean hasVoted;

  public LocalFinalizers(Collection<BlsPrivateKey> privateKeys, SafetyStore store) {
    this.store = store;
    privateKeys.forEach(key -> keys.put(key.publicKey(), key));
    Map<BlsPublicKey, FinalizerSafetyState> stored = keys.isEmpty() ? Map.of() : store.load();
    records.putAll(stored);
    keys.keySet()
        .forEach(key -> records.putLast(key, stored.getOrDefault(key, FinalizerSafetyState.UNSET)));
  }

  public static LocalFinalizers none() {
    return new LocalFinalizers(List.of(), SafetyStore.none());
  }

  @Override
  public Set<BlsPublicKey> publicKeys() {
    return Collections.unmodifiableSet(keys.keySet());
  }

  @Override
  public synchronized void setDefault(BlockRef lastVote, BlockRef lock) {
    for (BlsPublicKey key : keys.keySet()) {
      if (safetyOf(key).isUnset()) {
        records.put(key, new FinalizerSafetyState(lastVote, lock, BlockTimestamp.ZERO));
      }
    }
  }

  @Override
  public void vote(SavannaState block, Runnable saveBlock, Consumer<VoteMessage> cast) {
    recordAndSign(block, saveBlock).forEach(cast);
  }

  private synchronized List<VoteMessage> recordAndSign(SavannaState block, Runnable saveBlock) {
    var strengths = new LinkedHashMap<BlsPublicKey, VoteStrength>();
    for (BlsPublicKey key : keys.keySet()) {
      if (block.votingPolicies().find(key).isPresent()) {
        FinalizerSafetyState.Decision decision = safetyOf(key).decide(block.ref(), block.core());
        if (decision.strength() != VoteStrength.ABSENT) {
          records.put(key, decision.next());
          strengths.put(key, decision.strength());
        }
      }
    }
    if (strengths.isEmpty()) {
      return List.of();
    }
    saveBlock.run();
    // Disk first: if we sent and then crashed, the restarted node could sign a conflicting vote.
    store.save(records);
    hasVoted = true;
    return strengths.entrySet().stream()
        .map(entry -> sign(block, entry.getKey(), entry.getValue()))
        .toList();
  }

  /**
   * Until it has voted itself, a node learns from certificates what its keys did on another node.
   */
  @Override
  public synchronized void observe(VerifiableQc certificate, SavannaState certified) {
    if (hasVoted || !certificate.qc().isStrong()) {
      return;
    }
    for (BlsPublicKey key : keys.keySet()) {
      if (certificate.strengthOf(key) == VoteStrength.STRONG) {
        records.put(key, safetyOf(key).afterSeeingOwnVote(certified.ref(), certified.core()));
      }
    }
  }

  /** Saves records that were decided elsewhere, in place of those that their keys had. */
  public synchronized void adopt(Map<BlsPublicKey, FinalizerSafetyState> decided) {
    records.putAll(decided);
    store.save(records);
  }

  public synchronized FinalizerSafetyState safetyOf(BlsPublicKey key) {
    return records.getOrDefault(key, FinalizerSafetyState.UNSET);
  }

  /** Signs a vote, which the caller must have recorded as {@link FinalizerSafetyState} decided. */
  public VoteMessage sign(SavannaState block, BlsPublicKey key, VoteStrength strength) {
    boolean strong = strength == VoteStrength.STRONG;
    return new VoteMessage(
        block.id(),
        strong,
        key,
        requireNonNull(keys.get(key))
            .sign(Bytes.wrap(VotingPolicies.ballot(block.finalityDigest(), strong))));
  }
}
