package dev.nyala.testing.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.MemoryStore;
import dev.nyala.config.Settings;
import dev.nyala.node.NodeCore;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.DataFolder;
import dev.nyala.node.storage.Folders;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.GenesisJson;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.simulation.disk.SimulatedDisk;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A computer with a disk and a clock, on which a node is started again whenever it dies. */
final class Machine {
  static final int PORT = 9876;
  private static final long CACHE_BYTES = 1 << 20;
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
  private final NodeSetup setup;
  private final NodeConfig config;
  private final MemoryStore state = new MemoryStore();
  private Duration clockError = Duration.ZERO;
  private NodeProcess process;
  private DataFolder data;
  private NodeCore node;
  private boolean isServing;
  private long refusedWritesAtBoot;
  private Crash armed;
  private int changesUntilCrash;

  Machine(Cluster cluster, NodeConfig config) {
    this.config = config;
    this.cluster = cluster;
    world = cluster.world();
    disk = new SimulatedDisk(world.random());
    Path genesis = disk.path(NodeConfig.GENESIS_FILE);
    StorageException.running(
        genesis,
        () ->
            DurableFiles.replace(
                genesis, GenesisJson.format(ScriptedChain.GENESIS).getBytes(UTF_8)));
    setup = NodeSetup.of(Settings.read(config.flags(), genesis.getFileSystem()));
    if (!config.producers().isEmpty()) {
      cluster.prologue().writeTo(Folders.of(setup.settings()), config.framing());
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
  Optional<NodeCore> serving() {
    return isServing ? Optional.of(node) : Optional.empty();
  }

  BlockLog log() {
    return data.storage().log();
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
      data = openDataFolder();
      var host =
          new SimulatedHost(
              process,
              cluster.internet().attach(config.host(), process),
              new ByteWriter().writeInt64(world.random().nextLong()).digest());
      node = NodeCore.assemble(setup, data, host, cluster);
      cluster.watch(this, node, process);
      NodeProcess life = process;
      var _ =
          node.catchUp()
              .whenComplete((_, failure) -> {
                if (failure != null) {
                  life.fail(failure);
                } else {
                  life.run(this::serve);
                }
              });
    });
  }

  private DataFolder openDataFolder() {
    EventLoop checkpointThread = process.newLoop();
    var isOpen = new AtomicBoolean();
    // A start waits for its first checkpoint, and here no other thread could write it.
    Executor checkpoints =
        task -> (isOpen.get() ? checkpointThread : (Executor) Runnable::run).execute(task);
    var limits = new Database.Limits(CACHE_BYTES, config.unsavedBytes(), 8 * config.unsavedBytes());
    DataFolder opened =
        DataFolder.open(
            setup,
            _ ->
                Database.open(Tables.SCHEMA, new DiskBackedStore(state, disk), checkpoints, limits),
            new CompletableFuture<>());
    isOpen.set(true);
    return opened;
  }

  private void serve() {
    cluster.referee().onRestart(this, node.chain());
    node.start();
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
