package dev.nyala.testing.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.Seeds;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A fail-over group under faults. The many seeds run on bare headers, a few on whole nodes. */
@ExtendWith(QuietLogs.class)
class GroupSimulationTest {
  private static final Duration FAULTS_LAST = Duration.ofSeconds(20);
  private static final Duration RECOVERY_LIMIT = Duration.ofSeconds(40);
  private static final int SEEDS_TO_CATCH_A_BREAKAGE = 500;

  @Test
  void aGroupNeverSignsAgainstItself() {
    var totals = new ConcurrentSkipListMap<String, Long>();
    var failures = new ConcurrentLinkedQueue<Throwable>();
    Seeds.orFirst(24)
        .parallel()
        .forEach(
            seed -> {
              try {
                GroupCluster cluster = throughFaults(seed, Breakage.NONE);
                awaitRecovery(cluster);
                cluster.chain().checkBlocks();
                cluster.chain().checkVotes();
                cluster
                    .world()
                    .counts()
                    .forEach((what, count) -> totals.merge(what, count, Long::sum));
              } catch (Violation violation) {
                System.out.printf("seed %d: %s%n", seed, violation.getMessage());
                failures.add(new AssertionError("replay with -Dnyala.seeds=" + seed, violation));
              }
            });
    System.out.println(totals);
    assertThat(failures).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"GROUP_APPROVAL", "GROUP_MEMORY"})
  void aBrokenSafetyMeasureIsCaught(Breakage breakage) {
    var found = EnumSet.noneOf(Invariant.class);
    var expected = EnumSet.of(Invariant.NO_CONFLICTING_BLOCKS, Invariant.NO_CONFLICTING_VOTES);
    for (long seed = 1; seed <= SEEDS_TO_CATCH_A_BREAKAGE && !found.containsAll(expected); seed++) {
      HeaderChain chain = throughFaults(seed, breakage).chain();
      for (Runnable check : List.<Runnable>of(chain::checkBlocks, chain::checkVotes)) {
        try {
          check.run();
        } catch (Violation violation) {
          if (found.add(violation.invariant())) {
            System.out.printf("%s, seed %d: %s%n", breakage, seed, violation.getMessage());
          }
        }
      }
    }
    assertThat(found).containsAll(expected);
  }

  @Test
  void wholeNodesKeepEveryInvariant() {
    var simulator = new Simulator();
    Seeds.orFirst(2)
        .forEach(
            seed -> {
              Scenario scenario = Scenario.withGroup(seed);
              System.out.printf("seed %d, %s: ", seed, scenario);
              System.out.println(simulator.run(seed, scenario, Breakage.NONE).counts());
            });
  }

  @Test
  void wholeNodesThatShareKeysWithoutAGroupAreCaught() {
    var scenario = new Scenario(Scenario.Protocol.DPOS, 1, true);
    assertThatThrownBy(() -> new Simulator().run(1, scenario, Breakage.GROUP_APPROVAL))
        .isInstanceOfSatisfying(
            Violation.class,
            found -> assertThat(found.invariant()).isEqualTo(Invariant.NO_CONFLICTING_BLOCKS));
  }

  private static GroupCluster throughFaults(long seed, Breakage breakage) {
    GroupCluster.Shape shape = List.of(GroupCluster.Shape.values()).get((int) (seed % 5 / 2));
    var cluster = new GroupCluster(seed, shape, seed % 3 != 0, seed % 4 != 0, breakage);
    cluster.machines().forEach(Computer::boot);
    cluster.setRough(true);
    // Mostly, the group forms before the faults begin.
    cluster.run(cluster.world().upTo(Duration.ofSeconds(4)));
    var faults = new Faults(cluster.world(), cluster.internet(), cluster.machines());
    faults.begin();
    meddle(cluster);
    cluster.run(FAULTS_LAST);
    cluster.setRough(false);
    faults.end();
    cluster.machines().forEach(machine -> machine.setPaused(false));
    return cluster;
  }

  /** What only a group meets, on top of the {@link Faults} of any node. */
  private static void meddle(GroupCluster cluster) {
    World world = cluster.world();
    world.after(
        world.upTo(Duration.ofSeconds(4)),
        () -> {
          GroupMachine victim = cluster.signer().orElse(world.oneOf(cluster.machines()));
          if (cluster.isRough()) {
            if (victim.isServing()) {
              meddleWith(victim, cluster);
            }
            meddle(cluster);
          }
        });
  }

  private static void meddleWith(GroupMachine victim, GroupCluster cluster) {
    World world = cluster.world();
    switch (world.random().nextInt(5)) {
      case 0 -> {
        var _ = victim.group().handOver(Optional.empty()).thenRun(() -> world.count("hand-overs"));
      }
      case 1 -> {
        world.count("clean stops");
        var _ = victim.group().leave().thenRun(() -> victim.crash(Computer.Crash.KILL));
      }
      case 2 -> {
        victim.setPaused(true);
        world.after(world.upTo(Duration.ofSeconds(3)), () -> victim.setPaused(false));
      }
      case 3 -> victim.setClockError(world.upTo(Duration.ofSeconds(6)).minusSeconds(3));
      default -> {
        // A group survives the loss of one disk at a time.
        if (cluster.machines().stream().allMatch(GroupMachine::hasLog)) {
          world.count("disks lost");
          GroupMachine loser = world.oneOf(cluster.machines());
          loser.crash(Computer.Crash.POWER_CUT);
          loser.loseDisk();
        }
      }
    }
  }

  /** Waits for a new block and a new vote, for slots that no clock that was ahead has used. */
  private static void awaitRecovery(GroupCluster cluster) {
    Instant now = cluster.world().now();
    Instant calm = Collections.max(List.of(now, cluster.chain().latestSlot().toInstant()));
    cluster.runUntil(
        () ->
            cluster.signer().isPresent()
                && cluster.hasBlockAfter(calm)
                && (!cluster.chain().isSavanna() || cluster.chain().hasVoteAfter(calm)),
        RECOVERY_LIMIT);
  }
}
