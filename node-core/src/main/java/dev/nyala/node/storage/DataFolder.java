package dev.nyala.node.storage;

import static java.util.Objects.requireNonNull;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.LogHeader;
import dev.nyala.blocklog.LogScanner;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.consensus.ForkDbFile;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.snapshot.RowSink;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotReader;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.chainbase.lmdb.Preload;
import dev.nyala.config.Settings;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.HistoryOptions;
import dev.nyala.config.options.Plugin;
import dev.nyala.config.options.StorageOptions;
import dev.nyala.node.progress.Progress;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.Closeables;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.genesis.Genesis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A data folder that is locked and open, with a state that its block log continues. */
public final class DataFolder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private final Folders folders;
  private final Closeables held = new Closeables();
  private @Nullable ChainStorage storage;

  private DataFolder(Folders folders) {
    this.folders = folders;
  }

  /** Opens a state folder with LMDB, whose checkpoints are written on this executor. */
  public static Function<Path, Database> lmdb(Executor checkpoints) {
    return lmdb(checkpoints, UnaryOperator.identity());
  }

  /** The same, with what {@code through} makes of the store. */
  public static Function<Path, Database> lmdb(
      Executor checkpoints, UnaryOperator<CheckpointStore> through) {
    return folder ->
        Database.open(Tables.SCHEMA, through.apply(LmdbStore.open(folder)), checkpoints);
  }

  /** Does what the start flags ask. If it throws, the folder is closed again. */
  public static DataFolder open(
      NodeSetup setup, Function<Path, Database> openState, CompletableFuture<?> stopRequest) {
    var folder = new DataFolder(Folders.of(setup.settings()));
    try {
      StorageException.running(
          folder.folders.data(), () -> folder.prepare(setup, openState, stopRequest));
      return folder;
    } catch (RuntimeException failure) {
      folder.close();
      throw failure;
    }
  }

  public Folders folders() {
    return folders;
  }

  public ChainStorage storage() {
    return requireNonNull(storage);
  }

  private void prepare(
      NodeSetup setup, Function<Path, Database> openState, CompletableFuture<?> stopRequest)
      throws IOException {
    Settings settings = setup.settings();
    for (Path folder :
        new LinkedHashSet<>(List.of(folders.data(), folders.blocks(), folders.state()))) {
      held.add(FolderLock.on(folder));
    }
    FolderLock.requireNodeosStopped(folders.nodeosState());
    Optional<Path> snapshot = settings.path(ChainOptions.SNAPSHOT);
    boolean replays = NodeSetup.rebuildsState(settings);
    // Nothing is deleted for the sake of a snapshot that turns out to be cut, or of another chain.
    Optional<ChainStart.Position> offered =
        snapshot.map(file -> inspect(file, replays && holdsAnything()));
    if (settings.get(ChainOptions.HARD_REPLAY) && snapshot.isEmpty()) {
      requireFirstBlock(setup.blockLog().orElseGet(LogLayout.Single::new));
    }
    resetBlocks(settings);
    EntryFraming framing =
        EntryFraming.valueOf(
            settings.get(StorageOptions.BLOCK_LOG_FORMAT).toUpperCase(Locale.ROOT));
    BlockLog log =
        setup
            .blockLog()
            .map(layout -> held.add(BlockLog.open(folders.blocks(), layout, framing)))
            .orElse(null);
    requireSameChain(
        setup.genesis(), log == null ? Optional.empty() : log.header().map(LogHeader::chainId));
    if (replays) {
      offered.ifPresent(position -> ChainOrigin.requireFitsSnapshot(log, position));
      deleteStateForReplay(log, snapshot.isPresent());
    }
    Database database = held.add(openState.apply(folders.database()));
    var origin = new ChainOrigin(folders, database, log, stopRequest);
    if (ChainStart.of(database).isEmpty()) {
      snapshot.ifPresentOrElse(
          origin::fromSnapshot,
          () -> {
            if (settings.get(ChainOptions.DELETE_ALL_BLOCKS)) {
              origin.fromGenesis(setup.genesis());
            } else {
              origin.fromWhatIsThere(setup.genesis(), !replays);
            }
          });
    } else if (snapshot.isPresent()) {
      throw new StorageException(
          folders.database(),
          "holds a state already. Start without --snapshot, or delete that folder first.");
    }
    ChainStart.Position position = ChainStart.of(database).orElseThrow();
    requireSameChain(setup.genesis(), Optional.of(position.chainId()));
    ChainDialect dialect = settings.get(ChainOptions.WAX) ? ChainDialect.WAX : ChainDialect.STOCK;
    if (!ChainStart.settleDialect(database, dialect)) {
      throw new StorageException(
          folders.database(),
          "holds a chain that was begun without --wax. Leave the flag out, or if this is a WAX"
              + " chain, add --replay-blockchain once.");
    }
    held.add(Preload.start(folders.database()));
    storage = origin.resume();
    importForkDb(held.add(requireNonNull(storage.journal())), position);
    if (settings.get(ChainOptions.ENABLE_ACCOUNT_QUERIES)
        || settings.has(Plugin.HISTORY_API)
        || settings.get(HistoryOptions.LIGHT_API).isPresent()) {
      origin.indexAuthorizers();
    }
  }

  /** Before a hard replay deletes a state that it could not rebuild. */
  private void requireFirstBlock(LogLayout layout) throws IOException {
    Optional<Path> oldest = folders.oldestBlockLog(layout);
    if (oldest.isPresent()) {
      try (var scanner = LogScanner.open(oldest.get())) {
        ChainOrigin.requireReplayable(oldest.get(), scanner.nextBlockNum());
      }
    }
  }

  private void resetBlocks(Settings settings) throws IOException {
    long truncateAt = settings.get(ChainOptions.TRUNCATE_AT_BLOCK);
    if (settings.get(ChainOptions.DELETE_ALL_BLOCKS)) {
      StartupResets.deleteAllBlocks(folders);
    } else if (settings.get(ChainOptions.HARD_REPLAY)) {
      StartupResets.recoverBlockLog(
          folders, truncateAt == 0 ? Long.MAX_VALUE : truncateAt, InstantSource.system().instant());
    } else if (truncateAt > 0) {
      LOG.warn("truncate-at-block has no effect without --hard-replay-blockchain");
    }
  }

  private void deleteStateForReplay(@Nullable BlockLog log, boolean hasSnapshot)
      throws IOException {
    if (!hasSnapshot && Files.exists(folders.database())) {
      if (log == null || log.header().isEmpty()) {
        throw new StorageException(
            folders.blockLog(),
            "does not exist, so the state could not be rebuilt. Start without"
                + " --replay-blockchain.");
      }
      ChainOrigin.requireReplayable(log);
    }
    DurableFiles.deleteTree(folders.database());
  }

  /** A finalizer that keeps nodeos's safety file must also keep the block that it is locked on. */
  private void importForkDb(ReversibleJournal journal, ChainStart.Position position)
      throws IOException {
    Path file = folders.newestForkDb().orElse(null);
    if (file != null) {
      List<SignedBlock> blocks =
          forkDbBlocks(file).stream()
              .filter(block -> block.blockNum() > position.block().blockNum())
              .toList();
      journal.append(blocks);
      journal.sync();
      if (!blocks.isEmpty()) {
        LOG.info("Took {} reversible blocks from {}", blocks.size(), file);
      }
      // spring-util refuses a file that the block log has passed. nodeos's own stays with its
      // state.
      if (!Files.exists(folders.nodeosState())) {
        Files.deleteIfExists(folders.forkDb());
      }
    }
  }

  private static List<SignedBlock> forkDbBlocks(Path file) throws IOException {
    try {
      return ForkDbFile.blocksIn(Files.readAllBytes(file));
    } catch (ChainException error) {
      LOG.warn("Passing over {}: {}. Its blocks have to come from peers.", file, error.detail());
      return List.of();
    }
  }

  private boolean holdsAnything() {
    return Stream.of(folders.database(), folders.blockLog(), folders.nodeosState())
        .anyMatch(Files::exists);
  }

  private static ChainStart.Position inspect(Path snapshot, boolean toItsEnd) {
    try (var input = SnapshotInput.open(snapshot)) {
      ChainStart.Position position = ChainOrigin.positionOf(input);
      if (toItsEnd) {
        try (var _ = Progress.ofBytes("Checking the snapshot", input.size(), input::position)) {
          var _ = SnapshotReader.load(input, RowSink.discarding());
        }
      }
      return position;
    }
  }

  private void requireSameChain(Optional<Genesis> given, Optional<Digest> stored) {
    if (given.isPresent() && stored.isPresent() && !given.get().chainId().equals(stored.get())) {
      throw new StorageException(
          folders.data(),
          "holds the chain "
              + stored.get()
              + ", and --genesis-json is of "
              + given.get().chainId()
              + ". Leave the flag out, or choose another data folder.");
    }
  }

  @Override
  public void close() {
    held.close();
  }
}
