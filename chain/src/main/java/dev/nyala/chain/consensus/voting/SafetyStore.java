package dev.nyala.chain.consensus.voting;

import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Map;
import java.util.SequencedMap;

/** Where finalizers' safety records outlive the process. */
public interface SafetyStore {
  Map<BlsPublicKey, FinalizerSafetyState> load();

  /** Returns only when the records, in this order, would survive power loss. */
  void save(SequencedMap<BlsPublicKey, FinalizerSafetyState> records);

  /** Remembers nothing, for a chain that is thrown away with its node. */
  static SafetyStore none() {
    return new SafetyStore() {
      @Override
      public Map<BlsPublicKey, FinalizerSafetyState> load() {
        return Map.of();
      }

      @Override
      public void save(SequencedMap<BlsPublicKey, FinalizerSafetyState> records) {}
    };
  }
}
