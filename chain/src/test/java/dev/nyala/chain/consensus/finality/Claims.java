package dev.nyala.chain.consensus.finality;

import dev.nyala.chain.consensus.Policies;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.QcClaim;
import java.util.Optional;

/** A branch of which only the claims and the finalizer policies exist. Block n is in slot 10 n. */
final class Claims {
  static final long FIRST = 10;

  FinalityCore core = FinalityCore.genesis(FIRST, timeOf(FIRST));
  FinalizerPolicies policies = FinalizerPolicies.of(Policies.of(1, 1, 1), timeOf(FIRST));

  static BlockTimestamp timeOf(long blockNum) {
    return new BlockTimestamp(10 * blockNum);
  }

  static Digest idOf(long blockNum) {
    return Digest.fromHex("%08x%056x".formatted(blockNum, 1));
  }

  BlockRef tip() {
    Digest id = idOf(core.blockNum());
    return new BlockRef(
        id,
        timeOf(core.blockNum()),
        Digest.of(id.toArray()),
        policies.active().generation(),
        policies.pendingPolicy().map(FinalizerPolicy::generation).orElse(0L));
  }

  /** Adds a block. */
  void claim(QcClaim claim, Optional<FinalizerPolicy> proposal) {
    core = core.next(tip(), claim);
    policies =
        policies.next(core, timeOf(core.blockNum()), proposal.map(policies.latest()::diffTo));
  }

  /** Adds a block that certifies its parent strongly. */
  void certify() {
    claim(new QcClaim(core.blockNum(), true), Optional.empty());
  }

  /** Adds a block that repeats its parent's claim. */
  void stall() {
    claim(core.latestClaim(), Optional.empty());
  }
}
