package dev.nyala.testing.simulation;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.SteppingClock;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.execution.metering.WarmUp;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.production.Producer;
import dev.nyala.node.NodeCore;
import dev.nyala.protocol.Digest;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.Collectors;

/**
 * Runs whole nodes in one thread through a spell of faults, and then until they have recovered. A
 * seed decides everything, so a failure can be replayed.
 */
final class Simulator {
  /**
   * What happened in a run that broke no invariant.
   *
   * @param recovery from the last fault until a later block was final on every node
   */
  record Outcome(
      Digest lastFinalId, Duration simulated, Duration recovery, SortedMap<String, Long> counts) {}

  private static final Duration STEP = Duration.ofSeconds(1);

  /**
   * How often an operator resumes a producer that paused for want of votes, as one must with
   * nodeos.
   */
  private static final Duration OPERATOR_ROUND = Duration.ofSeconds(10);

  private final Map<Scenario, Prologue> prologues = new HashMap<>();

  /** The nodes share it to compile each contract once. */
  private final ExecutionServices services = StandardServices.create();

  /**
   * Runs one simulation.
   *
   * @throws Violation at the first broken invariant
   */
  @CanIgnoreReturnValue
  Outcome run(long seed, Scenario scenario, Breakage breakage) {
    Prologue prologue = prologues.computeIfAbsent(scenario, Prologue::of);
    var world = new World(seed, prologue.end());
    var cluster =
        new Cluster(
            world,
            scenario,
            prologue,
            breakage,
            new ExecutionServices(
                services.handlers(), new SteppingClock(), new WarmUp(), services.validators()));
    cluster.machines().forEach(Machine::boot);
    new Clients(cluster, scenario).begin();
    var faults = new Faults(world, cluster.internet(), cluster.machines());
    faults.begin();
    if (scenario.hasGroup()) {
      handOverNowAndThen(cluster);
    }
    while (world.elapsed().compareTo(scenario.faultsLast()) < 0) {
      step(cluster);
    }
    faults.end();
    Duration recovery = awaitRecovery(cluster, scenario);
    for (Machine machine : cluster.machines()) {
      NodeCore node = machine.serving().orElseThrow();
      cluster.referee().checkHash(machine, node.chain());
      cluster.referee().checkLog(machine, machine.log());
    }
    cluster.referee().checkSharedVotes();
    cluster.referee().throwIfViolated();
    return new Outcome(cluster.referee().lastFinalId(), world.elapsed(), recovery, world.counts());
  }

  private static void handOverNowAndThen(Cluster cluster) {
    World world = cluster.world();
    world.after(
        world.upTo(OPERATOR_ROUND),
        () -> {
          cluster.machines().stream()
              .flatMap(machine -> machine.serving().map(NodeCore::failover).stream())
              .forEach(
                  failover -> {
                    var _ =
                        failover
                            .group()
                            .handOver(Optional.empty())
                            .thenRun(() -> world.count("hand-overs"));
                  });
          handOverNowAndThen(cluster);
        });
  }

  private static void step(Cluster cluster) {
    cluster.world().run(STEP);
    cluster.referee().throwIfViolated();
  }

  private static Duration awaitRecovery(Cluster cluster, Scenario scenario) {
    Instant calm = cluster.world().now();
    for (Duration waited = Duration.ZERO;
        waited.compareTo(scenario.recoveryLimit()) < 0;
        waited = waited.plus(STEP)) {
      if (cluster.machines().stream().allMatch(machine -> hasRecovered(machine, scenario, calm))) {
        return waited;
      }
      if (waited.toSeconds() % OPERATOR_ROUND.toSeconds() == 0) {
        resumePausedProducers(cluster);
      }
      step(cluster);
    }
    var split = new TransitionSplit(cluster, scenario);
    if (cluster.machines().stream()
        .allMatch(machine -> hasRecovered(machine, scenario, calm) || split.strands(machine))) {
      cluster.world().count("runs stranded by a split transition");
      return scenario.recoveryLimit();
    }
    throw new Violation(
        Invariant.FINALITY_RESUMES,
        cluster.machines().stream().map(Simulator::position).collect(Collectors.joining("; ")),
        null);
  }

  private static void resumePausedProducers(Cluster cluster) {
    for (Machine machine : cluster.machines()) {
      machine
          .serving()
          .map(NodeCore::producer)
          .filter(Producer::isPaused)
          .ifPresent(
              producer -> {
                cluster.world().count("producers resumed");
                producer.resume();
              });
    }
  }

  private static boolean hasRecovered(Machine machine, Scenario scenario, Instant calm) {
    return machine
        .serving()
        .map(node -> node.chain().view().irreversible())
        .filter(block -> block.timestamp().toInstant().isAfter(calm))
        .filter(
            block -> scenario.protocol() == Scenario.Protocol.DPOS || block instanceof SavannaState)
        .isPresent();
  }

  private static String position(Machine machine) {
    return machine
        + machine
            .serving()
            .map(node -> node.chain().view())
            .map(
                view ->
                    " is at " + view.head() + " with " + view.irreversible().blockNum() + " final")
            .orElse(" is down");
  }
}
