package dev.nyala.testing.simulation;

import dev.nyala.chain.consensus.voting.SafetyFile;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chainbase.MemoryStore;
import dev.nyala.node.storage.Folders;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.testing.simulation.disk.SimulatedDisk;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A computer with a disk and a clock, on which a node is started again whenever it dies. */
final class Machine {
  static final int PORT = 9876;
  private static final Duration MAX_DOWNTIME = Duration.ofSeconds(8);
  private static final Logger LOG = LoggerFactory.getLogger("simulation");

  /** How a process ends. */
  enum Crash {
    /** The kernel keeps what was written. */
    KILL,
    POWER_CUT
  }

  private final Cluster cluster;
  private final World world;
  private final SimulatedDisk disk;
  private final Folders folders;
  private final NodeConfig config;
  private final MemoryStore state = new MemoryStore();
  private Duration clockError = Duration.ZERO;
  private NodeProcess process;
  private SimulatedNode node;
  private boolean isServing;
  private long refusedWritesAtBoot;
  private Crash armed;
  private int changesUntilCrash;

  Machine(Cluster cluster, Function<Folders, NodeConfig> configure) {
    this.cluster = cluster;
    world = cluster.world();
    disk = new SimulatedDisk(world.random());
    Path data = disk.path("/data");
    folders =
        new Folders(
            data,
            data.resolve("blocks"),
            data.resolve("state"),
            data.resolve("snapshots"),
            data.resolve("finalizers"));
    config = configure.apply(folders);
    if (!config.producers().isEmpty()) {
      cluster.prologue().writeTo(folders, config.framing());
    }
    disk.ignoreSyncOf(cluster.breakage()::dropsSyncOf);
    disk.beforeEachChange(this::beforeDiskChange);
  }

  NodeConfig config() {
    return config;
  }

  SimulatedDisk disk() {
    return disk;
  }

  /** The node, if it is up and has caught up with its own disk. */
  Optional<SimulatedNode> serving() {
    return isServing ? Optional.of(node) : Optional.empty();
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
    refusedWritesAtBoot = disk.refusedWrites();
    process = new NodeProcess(world, () -> world.now().plus(clockError), this::onFailure);
    process.run(() -> {
      node =
          SimulatedNode.open(
              config,
              folders,
              new DiskBackedStore(state, disk),
              cluster.breakage().spoil(new SafetyFile(folders.safetyFile())),
              cluster.engine(),
              process,
              cluster.internet().attach(config.host(), process),
              new ByteWriter().writeInt64(world.random().nextLong()).digest());
      cluster.watch(this, node, process);
      NodeProcess life = process;
      var _ =
          node.chain()
              .catchUp(BlockOrigin.LOG)
              .whenComplete((_, failure) -> {
                if (failure != null) {
                  life.fail(failure);
                } else {
                  life.run(this::serve);
                }
              });
    });
  }

  private void serve() {
    cluster.referee().onRestart(this, node.chain());
    node.network().start();
    node.producer().start();
    isServing = true;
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

  void crash(Crash crash) {
    if (!process.isAlive()) {
      return;
    }
    LOG.info("{} {}: {}", world.elapsed(), this, crash);
    process.die();
    isServing = false;
    world.count(crash == Crash.KILL ? "kills" : "power cuts");
    if (crash == Crash.KILL) {
      cluster.internet().closeSocketsOf(config.host());
    } else {
      disk.losePower();
    }
    world.after(world.upTo(world.chance(0.5) ? MAX_DOWNTIME : Duration.ofMillis(300)), this::boot);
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
      cluster
          .referee()
          .report(
              isServing ? Invariant.NO_NODE_FAILS : Invariant.A_RESTART_WORKS,
              this + " stopped: " + failure,
              failure);
    }
    crash(Crash.KILL);
  }

  @Override
  public String toString() {
    return config.host();
  }
}
