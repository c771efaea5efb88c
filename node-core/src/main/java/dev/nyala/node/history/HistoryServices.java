package dev.nyala.node.history;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.logging.LogConfig;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.HistoryOptions;
import dev.nyala.config.options.KafkaOptions;
import dev.nyala.feeds.Feed;
import dev.nyala.feeds.FeedChain;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.FeedSource;
import dev.nyala.node.setup.HistorySetup;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.FolderLock;
import dev.nyala.node.storage.Folders;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.Closeables;
import dev.nyala.platform.threads.Threads;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.actions.ActionFilter;
import dev.nyala.statehistory.actions.ActionHistory;
import dev.nyala.statehistory.actions.ActionSettings;
import dev.nyala.statehistory.deepmind.DeepMindSink;
import dev.nyala.statehistory.deepmind.Destination;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.light.LightIndex;
import dev.nyala.statehistory.log.HistoryReader;
import dev.nyala.statehistory.past.PastSettings;
import dev.nyala.statehistory.past.PastState;
import dev.nyala.statehistory.ship.HistorySettings;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.ship.SharedTraces;
import dev.nyala.statehistory.ship.ShipServer;
import dev.nyala.statehistory.ship.StateHistory;
import dev.nyala.statehistory.trace.TraceApi;
import dev.nyala.statehistory.trace.TraceSettings;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The history parts that the settings ask for. They subscribe to the chain before it catches up.
 */
public final class HistoryServices implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private final Settings settings;
  private final HistorySetup setup;
  private final Chain chain;
  private final AbiCache abis;
  private final EventLoopGroup loops;
  private final Closeables parts = new Closeables();
  private final List<Path> folders = new ArrayList<>();
  private final Optional<StateHistory> logs;
  private final Optional<TraceApi> traces;
  private final Optional<ActionHistory> actions;
  private final Optional<PastState> past;
  private final Optional<LightIndex> light;
  private final List<Feed> feeds;

  public HistoryServices(NodeSetup node, Chain chain, AbiCache abis, EventLoopGroup loops) {
    settings = node.settings();
    this.chain = chain;
    this.abis = abis;
    this.loops = loops;
    setup = node.history();
    try {
      logs = setup.logs().map(this::openLogs);
      traces = setup.traces().map(this::openTraces);
      actions = setup.actions().map(this::openActions);
      past = settings.get(HistoryOptions.PAST_STATE_BLOCKS).map(this::openPast);
      light =
          settings
              .get(HistoryOptions.LIGHT_API)
              .map(_ -> new LightIndex(taken(lightFolder(settings)), chain, writer("light-api")))
              .map(parts::add);
      feeds = setup.feeds().stream().map(this::openFeed).toList();
    } catch (RuntimeException failure) {
      parts.close();
      throw failure;
    }
  }

  /** The folders whose disks have to be watched. */
  public List<Path> folders() {
    return List.copyOf(folders);
  }

  /** Call it before the chain replays the block log, which ends with {@code lastLogged}. */
  public void startDeepMind(LogConfig logging, long lastLogged) {
    if (!settings.get(ChainOptions.DEEP_MIND)) {
      return;
    }
    if (logging.deepMindFiles().isEmpty()) {
      LOG.warn(
          "deep-mind is on, but nothing is written. In logging.json, give a logger named deep-mind"
              + " the level debug and an appender of type dmlog.");
    }
    for (String file : logging.deepMindFiles()) {
      Destination destination =
          switch (file) {
            case LogConfig.STANDARD_OUT, "-stdout" -> Destination.standardOut();
            case "-stderr" -> Destination.standardError();
            default -> Destination.of(Path.of(file));
          };
      parts.add(DeepMindSink.start(chain, destination, lastLogged, writer("deep-mind")));
    }
  }

  /**
   * Call it once the chain has caught up. It completes when a new log of deltas has the whole
   * state.
   */
  public CompletableFuture<Void> begin() {
    return logs.map(StateHistory::begin).orElseGet(() -> CompletableFuture.completedFuture(null));
  }

  public Optional<TraceApi> traces() {
    return traces;
  }

  public Optional<ActionHistory> actions() {
    return actions;
  }

  public Optional<PastState> past() {
    return past;
  }

  public List<Feed> feeds() {
    return feeds;
  }

  public Optional<LightIndex> light() {
    return light;
  }

  /** Opens the ports and starts publishing, after {@link #begin}. */
  public void listen() {
    if (!setup.shipAddresses().isEmpty()) {
      ShipServer server =
          parts.add(new ShipServer(logs.orElseThrow(), loops, Threads.named("ship")));
      setup.shipAddresses().forEach(address -> listen(server, address));
    }
    feeds.forEach(Feed::start);
  }

  private static void listen(ShipServer server, SocketAddress address) {
    try {
      if (address instanceof UnixDomainSocketAddress socket) {
        server.listen(socket.getPath());
      } else {
        server.listen((InetSocketAddress) address);
      }
    } catch (IOException failure) {
      throw new ConfigException(
          "Cannot serve state history on %s: %s. Stop what uses it, or change state-history-endpoint or state-history-unix-socket-path."
              .formatted(
                  address, Objects.requireNonNullElse(failure.getMessage(), "no such host")));
    }
  }

  private StateHistory openLogs(HistorySettings wanted) {
    claim(wanted.folder());

    if (settings.get(HistoryOptions.DELETE_STATE_HISTORY)) {
      LOG.info("Deleting the state history in {}", wanted.folder());
      deleteLogs(wanted.folder());
      deleteLogs(
          wanted.layout() instanceof LogLayout.Split split
              ? split.retainedDir()
              : wanted.folder().resolve("retained"));
    }
    return parts.add(new StateHistory(wanted, chain, writer("ship-log")));
  }

  /** Only the logs' own files, since the folder may be one that holds other things. */
  private static void deleteLogs(Path folder) {
    StorageException.running(
        folder,
        () -> {
          for (Path file : DurableFiles.list(folder)) {
            String name = String.valueOf(file.getFileName());
            if (Files.isRegularFile(file)
                && Stream.of(LogKind.values()).map(LogKind::fileName).anyMatch(name::startsWith)) {
              Files.delete(file);
            }
          }
        });
  }

  private Feed openFeed(FeedSettings wanted) {
    claim(wanted.folder());
    return parts.add(
        new Feed(
            wanted,
            new FeedSource(logs.orElseThrow(), chain, abis),
            Threads.named(wanted.destination().name())));
  }

  private TraceApi openTraces(TraceSettings wanted) {
    claim(wanted.folder());
    return parts.add(new TraceApi(wanted, chain, sharedTraces(false), writer("traces")));
  }

  private ActionHistory openActions(ActionFilter filter) {
    if (filter.on().isEmpty()) {
      LOG.warn(
          "The action history keeps no actions. Name some with filter-on, or all with --filter-on"
              + " '*'.");
    }
    return parts.add(
        new ActionHistory(
            new ActionSettings(
                taken(actionsFolder(settings)),
                filter,
                settings.get(HistoryOptions.HISTORY_SEARCH)),
            chain,
            filter.suitsLinks(sharedTraces(false).keepsEverything())
                ? sharedTraces(true)
                : SharedTraces.NONE,
            abis,
            writer("actions")));
  }

  private SharedTraces sharedTraces(boolean wantsSpans) {
    return logs.map(open -> open.sharedTraces(wantsSpans)).orElse(SharedTraces.NONE);
  }

  private PastState openPast(long retainedBlocks) {
    Path folder = taken(pastFolder(settings));
    return parts.add(
        new PastState(
            new PastSettings(
                folder,
                retainedBlocks < 0 ? OptionalLong.empty() : OptionalLong.of(retainedBlocks),
                settings.get(HistoryOptions.PAST_STATE_BY_ACTION)),
            chain,
            logs.map(open -> open.log(LogKind.DELTAS)).orElse(HistoryReader.NONE),
            writer("past-state")));
  }

  /** Locks the history's folder for one of the stores in it, which a replay from genesis erases. */
  private Path taken(Path store) {
    claim(settings.inDataDir(HistoryOptions.HISTORY_DIR));
    if (startsOver()) {
      StorageException.running(store, () -> DurableFiles.deleteTree(store));
    }
    return store;
  }

  /**
   * EOSIO 2.0 kept the action history in its state, so a replay is how new filters are applied to
   * old blocks.
   */
  private boolean startsOver() {
    return chain.view().head().blockNum() == 1 && NodeSetup.rebuildsState(settings);
  }

  public static Path actionsFolder(Settings settings) {
    return settings.inDataDir(HistoryOptions.HISTORY_DIR).resolve("actions");
  }

  public static Path pastFolder(Settings settings) {
    return settings.inDataDir(HistoryOptions.HISTORY_DIR).resolve("state");
  }

  public static Path lightFolder(Settings settings) {
    return settings.inDataDir(HistoryOptions.HISTORY_DIR).resolve("light");
  }

  /** Gives the stores, which must be closed, to a chain that has changed its id. */
  public static void reassign(Settings settings, Digest formerId, Digest chainId) {
    Stream.of(
            actionsFolder(settings),
            pastFolder(settings),
            lightFolder(settings),
            TraceSettings.indexIn(settings.inDataDir(HistoryOptions.TRACE_DIR)))
        .forEach(folder -> IndexStore.reassign(folder, chainId));
    // Those of feeds that are off now too, since they may be turned on again.
    FeedChain.reassign(settings.inDataDir(KafkaOptions.DIR), formerId, chainId);
    Path feeds = HistorySetup.feedsFolder(settings);
    if (Files.isDirectory(feeds)) {
      StorageException.running(
          feeds,
          () ->
              DurableFiles.list(feeds)
                  .forEach(folder -> FeedChain.reassign(folder, formerId, chainId)));
    }
  }

  /** Locks a folder, unless this node has done so already. */
  private void claim(Path folder) {
    Folders own = Folders.of(settings);
    if (Stream.concat(Stream.of(own.data(), own.blocks(), own.state()), folders.stream())
        .map(Path::normalize)
        .noneMatch(folder.normalize()::equals)) {
      parts.add(FolderLock.on(folder));
      folders.add(folder);
    }
  }

  private Executor writer(String name) {
    return parts.add(Executors.newSingleThreadExecutor(Threads.named(name)));
  }

  /** Drains and closes, after the chain has stopped and before its storage is closed. */
  @Override
  public void close() {
    parts.close();
  }
}
