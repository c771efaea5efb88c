package dev.nyala.testing.simulation;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes trouble. Each seed has its own mix, with some kinds left out, which goes deeper than all of
 * them at once.
 */
final class Faults {
  private enum Kind {
    BAD_WEATHER,
    PARTITION,
    CONNECTION_RESET,
    CLOCK_SKEW,
    STALL,
    CRASH,
    CRASH_DURING_A_WRITE,
    BLACKOUT,
    FULL_DISK
  }

  private static final Logger LOG = LoggerFactory.getLogger("simulation");

  private final Internet internet;
  private final List<? extends Computer> machines;
  private final World world;
  private final List<Kind> kinds;
  private final Duration maxGap;
  private boolean isOver;

  Faults(World world, Internet internet, List<? extends Computer> machines) {
    this.world = world;
    this.internet = internet;
    this.machines = machines;
    kinds =
        world
            .shuffled(List.of(Kind.values()))
            .subList(0, world.random().nextInt(2, Kind.values().length + 1));
    maxGap = Duration.ofSeconds(world.oneOf(List.of(1, 3, 6)));
  }

  void begin() {
    world.after(
        world.upTo(maxGap),
        () -> {
          if (!isOver) {
            strike(world.oneOf(kinds), world.oneOf(machines));
            begin();
          }
        });
  }

  void end() {
    isOver = true;
    internet.setWeather(Internet.Weather.FAIR);
    heal();
    for (Computer machine : machines) {
      machine.disarm();
      machine.setClockError(Duration.ZERO);
      machine.disk().setFull(false);
    }
  }

  private void strike(Kind kind, Computer victim) {
    LOG.info("{} {} for {}", world.elapsed(), kind, victim);
    world.count("fault: " + kind.name().toLowerCase(Locale.ROOT).replace('_', ' '));
    Computer.Crash crash = world.chance(0.7) ? Computer.Crash.POWER_CUT : Computer.Crash.KILL;
    switch (kind) {
      case BAD_WEATHER -> {
        internet.setWeather(
            new Internet.Weather(
                someTime(4), world.oneOf(List.of(0.0, 0.02, 0.3)), world.oneOf(List.of(0.0, 0.2))));
        world.after(someTime(15), () -> internet.setWeather(Internet.Weather.FAIR));
      }
      case PARTITION -> partition();
      case CONNECTION_RESET -> internet.resetAConnection();
      case CLOCK_SKEW ->
          victim.setClockError(someTime(10).multipliedBy(world.chance(0.5) ? 1 : -1));
      case STALL -> victim.stall(someTime(5));
      case CRASH -> victim.crash(crash);
      case CRASH_DURING_A_WRITE -> victim.crashAfter(world.random().nextInt(40), crash);
      case BLACKOUT -> machines.forEach(machine -> machine.crash(Computer.Crash.POWER_CUT));
      case FULL_DISK -> {
        victim.disk().setFull(true);
        world.after(someTime(10), () -> victim.disk().setFull(false));
      }
    }
  }

  private void partition() {
    Set<String> side =
        machines.stream()
            .filter(_ -> world.chance(0.5))
            .map(Computer::host)
            .collect(Collectors.toSet());
    boolean isOneWay = world.chance(0.25);
    internet.cut(
        (from, to) ->
            side.contains(from) != side.contains(to) && (!isOneWay || side.contains(from)));
    world.after(someTime(30), this::heal);
  }

  private void heal() {
    internet.cut((_, _) -> false);
  }

  /** Short spans are the likelier: they leave two forks close enough to compete. */
  private Duration someTime(int maxSeconds) {
    return world.upTo(world.upTo(Duration.ofSeconds(maxSeconds)).plusMillis(100));
  }
}
