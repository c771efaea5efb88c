package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.Optional;

/**
 * What a light client needs, beside the header, to rebuild a block's finality digest and leaf.
 * State history streams it.
 *
 * @param pendingFinalizerPolicy the policy that became pending in this very block, if any
 */
public record FinalityData(
    long activeFinalizerPolicyGeneration,
    Digest actionMroot,
    Digest reversibleBlocksMroot,
    long latestQcClaimBlockNum,
    Digest latestQcClaimFinalityDigest,
    BlockTimestamp latestQcClaimTimestamp,
    Digest baseDigest,
    Optional<FinalizerPolicy> pendingFinalizerPolicy,
    long lastPendingFinalizerPolicyGeneration)
    implements Packable {
  /** The version of the light-client protocol, which every digest and leaf begins with. */
  public static final long MAJOR_VERSION = 1;

  public static final long MINOR_VERSION = 0;

  /** The form of state history's {@code finality_data}, which spells keys as text. */
  @Override
  public void write(ByteWriter out) {
    out.writeUint32(MAJOR_VERSION).writeUint32(MINOR_VERSION);
    out.writeUint32(activeFinalizerPolicyGeneration).writeDigest(actionMroot);
    out.writeDigest(reversibleBlocksMroot).writeUint32(latestQcClaimBlockNum);
    out.writeDigest(latestQcClaimFinalityDigest).writeBlockTimestamp(latestQcClaimTimestamp);
    out.writeDigest(baseDigest).writeOptional(pendingFinalizerPolicy, FinalityData::writePolicy);
    out.writeUint32(lastPendingFinalizerPolicyGeneration);
  }

  /** A policy with its keys as text. */
  public static void writePolicy(ByteWriter out, FinalizerPolicy policy) {
    out.writeUint32(policy.generation()).writeUint64(policy.threshold());
    out.writeListSize(policy.finalizers().size());
    for (FinalizerAuthority finalizer : policy.finalizers()) {
      out.writeBytes(finalizer.description()).writeUint64(finalizer.weight());
      out.writeString(finalizer.publicKey().toString());
    }
  }
}
