package dev.nyala.chain.execution;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What consensus has settled about a block before its transactions run.
 *
 * @param previous the parent's header, which onblock receives
 * @param producerBlockId the id of a received block; null for one that is built here
 * @param dpos null under Savanna
 */
public record PendingBlockInfo(
    long number,
    BlockTimestamp timestamp,
    BlockHeader previous,
    Digest previousId,
    @Nullable Digest producerBlockId,
    ProducerAuthoritySchedule activeSchedule,
    List<Digest> newFeatures,
    @Nullable Dpos dpos) {

  /**
   * What only a DPoS block has.
   *
   * @param pendingSchedule the parent's, even if this block makes it active; may be empty
   * @param inTransition whether an earlier block began the move to Savanna
   */
  public record Dpos(
      long irreversibleBlockNum, ProducerAuthoritySchedule pendingSchedule, boolean inTransition) {}
}
