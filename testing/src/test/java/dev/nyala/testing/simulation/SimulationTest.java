package dev.nyala.testing.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.Seeds;
import java.util.ArrayList;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(QuietLogs.class)
class SimulationTest {
  private static final int SEEDS_TO_CATCH_A_BREAKAGE = 40;
  private static final Scenario SMALL_SAVANNA = new Scenario(Scenario.Protocol.SAVANNA, 4);

  private final Simulator simulator = new Simulator();

  @Test
  void everyInvariantHoldsUnderFaults() {
    var totals = new TreeMap<String, Long>();
    var failures = new ArrayList<Throwable>();
    Seeds.orFirst(6)
        .forEach(
            seed -> {
              Scenario scenario = Scenario.of(seed);
              try {
                Simulator.Outcome outcome = simulator.run(seed, scenario, Breakage.NONE);
                System.out.printf(
                    "seed %d, %s: recovered in %d s, final block %s%n",
                    seed, scenario, outcome.recovery().toSeconds(), outcome.lastFinalId());
                outcome.counts().forEach((what, count) -> totals.merge(what, count, Long::sum));
                totals.merge("simulated seconds", outcome.simulated().toSeconds(), Long::sum);
              } catch (Violation violation) {
                System.out.printf("seed %d, %s: %s%n", seed, scenario, violation.getMessage());
                failures.add(new AssertionError("replay with -Dnyala.seeds=" + seed, violation));
              }
            });
    System.out.println(totals);
    assertThat(failures).isEmpty();
  }

  @Test
  void aSeedGivesTheSameRunAgain() {
    var scenario = new Scenario(Scenario.Protocol.TRANSITION, 4);
    assertThat(simulator.run(1, scenario, Breakage.NONE))
        .isEqualTo(simulator.run(1, scenario, Breakage.NONE));
  }

  @ParameterizedTest
  @CsvSource({
    "LOCK_RULE, LOCKS_ARE_KEPT",
    "SYNC_BEFORE_VOTE, NO_CONFLICTING_VOTES",
    "CHECKPOINT_ORDER, A_RESTART_WORKS"
  })
  void aBrokenSafetyMeasureIsCaught(Breakage breakage, Invariant expected) {
    for (long seed = 1; seed <= SEEDS_TO_CATCH_A_BREAKAGE; seed++) {
      try {
        simulator.run(seed, SMALL_SAVANNA, breakage);
      } catch (Violation violation) {
        System.out.printf("%s, seed %d: %s%n", breakage, seed, violation.getMessage());
        if (violation.invariant() == expected) {
          return;
        }
      }
    }
    throw new AssertionError(breakage + " went unnoticed");
  }
}
