package dev.nyala.testing.simulation;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.chain.consensus.voting.SafetyStore;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.nio.file.Path;
import java.util.Map;
import java.util.SequencedMap;

/** A safety measure of the product, undone from outside to show that the simulator notices. */
enum Breakage {
  NONE,
  /** Finalizers forget their lock after each vote. */
  LOCK_RULE,
  /** A vote is sent before its record is on disk. */
  SYNC_BEFORE_VOTE,
  /** A checkpoint is committed before the block log is on disk. */
  CHECKPOINT_ORDER,
  /** Nodes that share keys sign without waiting for their group. */
  GROUP_APPROVAL,
  /** Each member of a group starts from a backup of its files, which forgets what it signed. */
  GROUP_MEMORY;

  boolean dropsSyncOf(Path path) {
    return switch (this) {
      case NONE, LOCK_RULE, GROUP_APPROVAL, GROUP_MEMORY -> false;
      // The file's own sync stays, so that what is lost is the vote and not the whole file.
      case SYNC_BEFORE_VOTE -> path.endsWith("finalizers");
      case CHECKPOINT_ORDER -> path.endsWith("blocks.log");
    };
  }

  SafetyStore spoil(SafetyStore store) {
    if (this != LOCK_RULE) {
      return store;
    }
    var longAgo =
        new BlockRef(Digest.of(new byte[0]), BlockTimestamp.ZERO.next(), Digest.ZERO, 0, 0);
    return new SafetyStore() {
      @Override
      public Map<BlsPublicKey, FinalizerSafetyState> load() {
        return store.load();
      }

      // These are the very records that the finalizers go on to use.
      @Override
      public void save(SequencedMap<BlsPublicKey, FinalizerSafetyState> records) {
        records.replaceAll(
            (_, safety) ->
                new FinalizerSafetyState(safety.lastVote(), longAgo, safety.otherBranchTime()));
        store.save(records);
      }
    };
  }
}
