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
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/** A computer that runs a whole node. */
final class Machine extends Computer {
  static final int PORT = 9876;
  static final int GROUP_PORT = 9877;
  private static final long CACHE_BYTES = 1 << 20;

  private final Cluster cluster;
  private final NodeSetup setup;
  private final NodeConfig config;
  private final MemoryStore state = new MemoryStore();
  private DataFolder data;
  private NodeCore node;

  Machine(Cluster cluster, NodeConfig config) {
    super(cluster.world(), cluster.internet(), config.host());
    this.config = config;
    this.cluster = cluster;
    SimulatedDisk disk = disk();
    Path genesis = disk.path(NodeConfig.GENESIS_FILE);
    StorageException.running(
        genesis,
        () ->
            DurableFiles.replace(
                genesis, GenesisJson.format(ScriptedChain.GENESIS).getBytes(UTF_8)));
    Path secret = disk.path(NodeConfig.SECRET_FILE);
    if (config.isInGroup()) {
      StorageException.running(
          secret, () -> DurableFiles.replace(secret, "secret".repeat(6).getBytes(UTF_8)));
    }
    setup = NodeSetup.of(Settings.read(config.flags(), genesis.getFileSystem()));
    if (!config.producers().isEmpty()) {
      cluster.prologue().writeTo(Folders.of(setup.settings()), config.framing());
    }
    disk.ignoreSyncOf(cluster.breakage()::dropsSyncOf);
  }

  NodeConfig config() {
    return config;
  }

  /** The node, if it is up and has caught up with its own disk. */
  Optional<NodeCore> serving() {
    return isServing() ? Optional.of(node) : Optional.empty();
  }

  BlockLog log() {
    return data.storage().log();
  }

  @Override
  void launch(NodeProcess process) {
    data = openDataFolder(process);
    var host =
        new SimulatedHost(
            process,
            internet.attach(host(), process),
            new ByteWriter().writeInt64(world.random().nextLong()).digest());
    node = NodeCore.assemble(setup, data, host, cluster);
    cluster.watch(this, node, process);
    var _ =
        node.catchUp()
            .whenComplete(
                (_, failure) -> {
                  if (failure != null) {
                    process.fail(failure);
                  } else {
                    process.run(this::serve);
                  }
                });
  }

  private DataFolder openDataFolder(NodeProcess process) {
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
                Database.open(
                    Tables.SCHEMA, new DiskBackedStore(state, disk()), checkpoints, limits),
            new CompletableFuture<>());
    isOpen.set(true);
    return opened;
  }

  private void serve() {
    cluster.referee().onRestart(this, node.chain());
    node.start();
    markServing();
  }

  @Override
  void report(Invariant invariant, String detail, Throwable failure) {
    cluster.referee().report(invariant, detail, failure);
  }
}
