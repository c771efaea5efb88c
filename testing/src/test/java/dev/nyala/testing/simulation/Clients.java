package dev.nyala.testing.simulation;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.node.NodeCore;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.testing.scripted.Actions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * Sends transactions to whichever node is up: transfers, and now and then a new order of producers
 * or finalizers.
 */
final class Clients {
  private static final Duration MAX_GAP = Duration.ofMillis(1_500);

  private final Cluster cluster;
  private final World world;
  private final Scenario scenario;
  private final Instant transitionTime;

  Clients(Cluster cluster, Scenario scenario) {
    this.cluster = cluster;
    this.scenario = scenario;
    world = cluster.world();
    transitionTime =
        scenario.protocol() == Scenario.Protocol.DPOS
            ? Instant.MAX
            : world.now().plus(world.upTo(scenario.faultsLast().dividedBy(4)));
  }

  void begin() {
    world.after(
        world.upTo(MAX_GAP),
        () -> {
          Machine machine = world.oneOf(cluster.machines());
          if (machine.config().readMode() != ReadMode.IRREVERSIBLE) {
            machine.serving().ifPresent(this::sendTo);
          }
          begin();
        });
  }

  private void sendTo(NodeCore node) {
    ChainView view = node.chain().view();
    var _ =
        node.pool()
            .submit(
                Actions.sign(
                    view.chainId(),
                    view.irreversible(),
                    TimePoint.of(world.now()),
                    List.of(nextAction(view.head()))),
                true);
  }

  private Action nextAction(BlockState head) {
    if (world.now().isAfter(transitionTime) && (head.finality() == null || world.chance(0.05))) {
      return Actions.setFinalizers(world.shuffled(scenario.names()));
    }
    if (world.chance(0.02)) {
      return Actions.setProducers(world.shuffled(scenario.names()));
    }
    return Actions.transfer(
        Actions.TOKEN,
        world.oneOf(scenario.names()),
        world.random().nextInt(1, 1_000_000),
        "x".repeat(world.random().nextInt(256)));
  }
}
