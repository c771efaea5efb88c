package dev.nyala.testing.simulation;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.protocol.Digest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The one excuse from {@link Invariant#FINALITY_RESUMES}, which nodeos needs too. Once it has
 * executed a <em>critical</em> block, the last one of DPoS, it keeps that block's branch alone
 * ({@code transition_to_savanna}) and takes any other DPoS block as unlinkable ({@code
 * create_block_handle}). Nodes that executed different ones are then in camps that cannot share a
 * block. Within a camp the invariant holds as ever.
 */
final class TransitionSplit {
  private final Cluster cluster;
  private final Scenario scenario;
  private final Map<Machine, Digest> criticalBlocks = new HashMap<>();

  TransitionSplit(Cluster cluster, Scenario scenario) {
    this.cluster = cluster;
    this.scenario = scenario;
    for (Machine machine : cluster.machines()) {
      // Not the head: in irreversible mode nodeos, too, goes by the best block.
      machine
          .serving()
          .map(node -> node.chain().blocks().best())
          .filter(BlockState::leadsToSavanna)
          .ifPresent(head -> criticalBlocks.put(machine, cluster.referee().lastDposBlockOf(head)));
    }
  }

  /** Whether the split keeps this machine from the producers or votes that finality needs. */
  boolean strands(Machine machine) {
    if (!criticalBlocks.containsKey(machine) || Set.copyOf(criticalBlocks.values()).size() < 2) {
      return false;
    }
    List<NodeConfig> camp = campOf(machine).stream().map(Machine::config).toList();
    int votes = camp.stream().mapToInt(node -> node.finalizers().size()).sum();
    return camp.stream().allMatch(node -> node.producers().isEmpty())
        || votes + cluster.traitorCount() < scenario.quorum();
  }

  /** Those that it reaches through its own camp, since the others relay none of its blocks. */
  private List<Machine> campOf(Machine first) {
    var camp = new ArrayList<>(List.of(first));
    for (int i = 0; i < camp.size(); i++) {
      for (Machine other : cluster.machines()) {
        if (!camp.contains(other)
            && criticalBlocks.get(first).equals(criticalBlocks.get(other))
            && camp.get(i).config().isPeerOf(other.config())) {
          camp.add(other);
        }
      }
    }
    return camp;
  }
}
