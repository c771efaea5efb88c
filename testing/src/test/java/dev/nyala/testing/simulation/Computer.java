package dev.nyala.testing.simulation;

import dev.nyala.testing.simulation.disk.SimulatedDisk;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A disk, a clock and a process, which is started again whenever it dies. */
abstract class Computer {
  private static final Logger LOG = LoggerFactory.getLogger("simulation");

  /** How a process ends. */
  enum Crash {
    /** The kernel keeps what was written. */
    KILL,
    POWER_CUT
  }

  final World world;
  final Internet internet;
  private final String host;
  private final SimulatedDisk disk;
  private Duration clockError = Duration.ZERO;
  private NodeProcess process;
  private boolean isServing;
  private boolean staysDown;
  private long refusedWritesAtBoot;
  private Crash armed;
  private int changesUntilCrash;

  Computer(World world, Internet internet, String host) {
    this.world = world;
    this.internet = internet;
    this.host = host;
    disk = new SimulatedDisk(world.random());
  }

  /** Starts the program, which calls {@link #markServing} once it is up. */
  abstract void launch(NodeProcess life);

  /** The process has stopped for another reason than a full disk. */
  abstract void report(Invariant invariant, String detail, Throwable failure);

  Duration maxDowntime() {
    return Duration.ofSeconds(8);
  }

  String host() {
    return host;
  }

  SimulatedDisk disk() {
    return disk;
  }

  boolean isServing() {
    return isServing;
  }

  void markServing() {
    isServing = true;
  }

  void setClockError(Duration error) {
    clockError = error;
  }

  void stall(Duration span) {
    if (isServing) {
      process.stall(span);
    }
  }

  void boot() {
    LOG.info("{} {} starts", world.elapsed(), this);
    staysDown = false;
    disk.beforeEachChange(this::beforeDiskChange);
    refusedWritesAtBoot = disk.refusedWrites();
    process = new NodeProcess(world, () -> world.now().plus(clockError), this::onFailure);
    process.run(() -> launch(process));
  }

  /**
   * Crashes in the middle of whatever makes that many more changes to the disk, a start included.
   */
  void crashAfter(int changes, Crash crash) {
    armed = crash;
    changesUntilCrash = changes;
  }

  void disarm() {
    armed = null;
  }

  /** Crashes, and stays down until {@link #boot}. */
  void switchOff(Crash crash) {
    staysDown = true;
    crash(crash);
  }

  void crash(Crash crash) {
    if (!process.isAlive()) {
      return;
    }
    LOG.info("{} {}: {}", world.elapsed(), this, crash);
    process.die();
    isServing = false;
    world.count(crash == Crash.KILL ? "kills" : "power cuts");
    if (crash == Crash.KILL) {
      internet.closeSocketsOf(host);
    } else {
      disk.losePower();
    }
    if (!staysDown) {
      world.after(
          world.upTo(world.chance(0.5) ? maxDowntime() : Duration.ofMillis(300)), this::boot);
    }
  }

  private void beforeDiskChange() {
    if (process.isAlive() && armed != null && changesUntilCrash-- == 0) {
      crash(armed);
      disarm();
    }
    if (!process.isAlive()) {
      throw new NodeProcess.Death();
    }
  }

  /** A node may stop because its disk is full, and for no other reason. */
  private void onFailure(Throwable failure) {
    if (disk.refusedWrites() > refusedWritesAtBoot) {
      world.count("stops on a full disk");
    } else {
      report(
          isServing ? Invariant.NO_NODE_FAILS : Invariant.A_RESTART_WORKS,
          this + " stopped: " + failure,
          failure);
    }
    crash(Crash.KILL);
  }

  @Override
  public String toString() {
    return host;
  }
}
