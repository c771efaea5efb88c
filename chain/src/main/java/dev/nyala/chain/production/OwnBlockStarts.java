package dev.nyala.chain.production;

import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts the blocks that this node will sign, with the features that are due. Belongs to the
 * chain's loop.
 */
public final class OwnBlockStarts {
  private static final Logger LOG = LoggerFactory.getLogger("producer_plugin");

  /**
   * Expired deferred transactions are retired at this pace, so that they never crowd out the
   * others.
   */
  private static final int MAX_RETIRED_PER_BLOCK = 50;

  private final Chain chain;
  private volatile List<Digest> scheduled = List.of();

  public OwnBlockStarts(Chain chain) {
    this.chain = chain;
  }

  /** The features that the next block will activate because the operator scheduled them. */
  public List<Digest> scheduledFeatures() {
    return stillInactive(scheduled);
  }

  public void scheduleFeatures(List<Digest> digests) {
    if (Set.copyOf(digests).size() != digests.size()) {
      throw ErrorCode.INVALID_PROTOCOL_FEATURES_TO_ACTIVATE.because("a feature is listed twice");
    }
    BlockState head = chain.view().head();
    FeatureCatalog catalog = chain.services().features();
    catalog.checkActivations(head.features(), digests, head.timestamp().toTimePoint());
    for (Digest digest : digests) {
      if (catalog.restrictions(Feature.require(digest)).preactivationRequired()) {
        throw ErrorCode.PROTOCOL_FEATURE.because(
            Feature.require(digest) + " must be pre-activated by the system contract");
      }
    }
    scheduled = List.copyOf(digests);
  }

  public BlockBuilder start(BlockTimestamp slot, int confirmed, ProducerPolicy policy) {
    var features = new LinkedHashSet<>(scheduledFeatures());
    try (ChainReader reader = chain.readHead()) {
      features.addAll(ProtocolStateRow.of(reader.state()).preactivatedProtocolFeatures());
    }
    BlockBuilder block =
        chain
            .production()
            .start(slot, confirmed, List.copyOf(features), BlockMode.PRODUCING, policy);
    if (!features.isEmpty()) {
      LOG.info(
          "Activating in block {}: {}", block.plan().blockNum(), FeatureSet.ofDigests(features));
    }
    if (!block.plan().mayStartTransition()) {
      block.pending().postponeTransition();
    }
    retireLapsed(block.pending());
    return block;
  }

  private List<Digest> stillInactive(List<Digest> digests) {
    FeatureSet active = chain.view().head().features();
    return digests.stream().filter(digest -> !active.has(digest)).toList();
  }

  private static void retireLapsed(PendingBlock block) {
    for (int i = 0; i < MAX_RETIRED_PER_BLOCK; i++) {
      Digest lapsed = block.firstLapsedDeferred();
      if (lapsed == null || block.pushDeferred(lapsed, CpuBudget.measured()).receipt() == null) {
        return;
      }
    }
  }
}
