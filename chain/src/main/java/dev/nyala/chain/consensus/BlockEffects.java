package dev.nyala.chain.consensus;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the execution of a block means to its header.
 *
 * @param legacyActionRoot the DPoS Merkle root over the action receipts; needed for a DPoS block
 * @param savannaActionRoot Savanna's root; needed from the block that first proposes finalizers on
 * @param promotedSchedule under DPoS, the proposed schedule that became pending
 * @param proposedProducers under Savanna, the producers that were proposed last
 * @param proposedFinalizers the policy that was proposed last; its generation is set here
 */
public record BlockEffects(
    @Nullable Digest legacyActionRoot,
    @Nullable Digest savannaActionRoot,
    @Nullable ProducerAuthoritySchedule promotedSchedule,
    @Nullable List<ProducerAuthority> proposedProducers,
    @Nullable FinalizerPolicy proposedFinalizers) {

  Digest requireLegacyActionRoot() {
    return Objects.requireNonNull(legacyActionRoot, "a DPoS block needs legacyActionRoot");
  }

  Digest requireSavannaActionRoot() {
    return Objects.requireNonNull(savannaActionRoot, "this block needs savannaActionRoot");
  }
}
