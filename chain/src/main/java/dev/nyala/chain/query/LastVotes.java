package dev.nyala.chain.query;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.consensus.finality.VoteStrength;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The latest vote of each finalizer, as the certificates in blocks show it. Thread-safe. */
public final class LastVotes implements ChainListener {
  /** One finalizer's vote. */
  public record Vote(
      FinalizerAuthority finalizer, boolean isStrong, long policyGeneration, BlockRef block) {}

  private final Map<BlsPublicKey, Vote> byKey = new ConcurrentHashMap<>();

  public Optional<Vote> of(BlsPublicKey key) {
    return Optional.ofNullable(byKey.get(key));
  }

  @Override
  public void onBlockAccepted(SignedBlock block, BlockState state) {
    VerifiableQc certificate = state.certificate();
    if (certificate == null) {
      return;
    }
    for (VerifiableQc.Part part : certificate.parts()) {
      List<FinalizerAuthority> finalizers = part.policy().finalizers();
      for (int i = 0; i < finalizers.size(); i++) {
        VoteStrength strength = VoteStrength.in(part.votes(), i);
        if (strength != VoteStrength.ABSENT) {
          byKey.put(
              finalizers.get(i).publicKey(),
              new Vote(
                  finalizers.get(i),
                  strength == VoteStrength.STRONG,
                  part.policy().generation(),
                  certificate.block()));
        }
      }
    }
    if (byKey.size() > 2 * certificate.votingPolicies().active().finalizers().size()) {
      byKey.keySet().removeIf(key -> certificate.votingPolicies().find(key).isEmpty());
    }
  }
}
