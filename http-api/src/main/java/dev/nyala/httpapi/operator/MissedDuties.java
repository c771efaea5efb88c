package dev.nyala.httpapi.operator;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.consensus.finality.VoteStrength;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.SignedBlock;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Counts the slots that producers left empty, and the certificates that lack a finalizer's vote.
 * Only final blocks count, so a fork changes nothing; and only those made since the node started,
 * so a sync raises no alert. Thread-safe.
 */
public final class MissedDuties implements ChainListener {
  /** After a longer gap the whole chain has stood still. This bounds the work for one. */
  private static final int MAX_GAP_SLOTS = 7_200;

  /** Beyond this, those who have left the schedule or the policy are forgotten. */
  private static final int MAX_NAMES = 1_000;

  private final Instant since;
  private final Map<String, Long> blocks = new HashMap<>();
  private final Map<String, Long> votes = new HashMap<>();
  private @Nullable BlockState previous;

  public MissedDuties(Instant since) {
    this.since = since;
  }

  public void addTo(Metrics metrics) {
    metrics.addCounters(
        "nyala_missed_blocks_total", "Slots that a producer left empty", this::missedBlocks);
    metrics.addCounters(
        "nyala_missed_votes_total", "Certificates that lack a finalizer's vote", this::missedVotes);
  }

  @Override
  public synchronized void onIrreversible(SignedBlock block, BlockState state) {
    BlockState parent = previous;
    previous = state;
    if (parent != null && !parent.timestamp().toInstant().isBefore(since)) {
      countEmptySlots(parent, state.timestamp());
      VerifiableQc certificate = state.certificate();
      if (certificate != null) {
        countVotes(certificate.parts().getFirst());
      }
    }
  }

  private synchronized Map<String, Long> missedBlocks() {
    return labelled("producer", blocks);
  }

  private synchronized Map<String, Long> missedVotes() {
    return labelled("finalizer", votes);
  }

  private void countEmptySlots(BlockState parent, BlockTimestamp filled) {
    makeRoom(blocks);
    // A counter that starts at zero shows its first rise to Prometheus.
    parent
        .activeSchedule()
        .producers()
        .forEach(producer -> blocks.putIfAbsent(producer.producerName().toString(), 0L));
    BlockTimestamp slot = parent.timestamp().next();
    for (int gap = 0; filled.isAfter(slot) && gap < MAX_GAP_SLOTS; gap++, slot = slot.next()) {
      blocks.merge(parent.scheduledProducer(slot).producerName().toString(), 1L, Long::sum);
    }
  }

  private void countVotes(VerifiableQc.Part part) {
    makeRoom(votes);
    List<FinalizerAuthority> finalizers = part.policy().finalizers();
    for (int i = 0; i < Math.min(finalizers.size(), MAX_NAMES); i++) {
      boolean isMissing = VoteStrength.in(part.votes(), i) == VoteStrength.ABSENT;
      votes.merge(finalizers.get(i).description().toUtf8(), isMissing ? 1L : 0L, Long::sum);
    }
  }

  private static void makeRoom(Map<String, Long> counts) {
    if (counts.size() > MAX_NAMES) {
      counts.clear();
    }
  }

  private static Map<String, Long> labelled(String label, Map<String, Long> counts) {
    var byLabel = new HashMap<String, Long>();
    counts.forEach((name, count) -> byLabel.merge(Metrics.label(label, name), count, Long::sum));
    return byLabel;
  }
}
