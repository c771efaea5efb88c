package dev.nyala.node.storage;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.LogHeader;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotReader;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.node.progress.Progress;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.genesis.Genesis;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives a database with no state its first one: from a snapshot, from the block log's genesis, or
 * as a new chain.
 *
 * @param stopRequest ends the loading of a snapshot, or indexing, with a {@link
 *     CancellationException}
 */
record ChainOrigin(
    Folders folders, Database database, @Nullable BlockLog log, CompletableFuture<?> stopRequest) {
  private static final Logger LOG = LoggerFactory.getLogger("default");
  private static final Pattern SNAPSHOT_NAME = Pattern.compile("snapshot-.*\\.(bin|zst|gz)");

  void fromSnapshot(Path file) {
    LOG.info("Loading the snapshot {}", file);
    try (var input = SnapshotInput.open(file)) {
      // Known at once, where loading may take an hour.
      requireFitsSnapshot(log, positionOf(input));
      try (var _ = Progress.ofBytes("Loading the snapshot", input.size(), input::position)) {
        var _ = stopRequest.thenRun(input::close);
        ChainStart.fromSnapshot(database, input);
      }
    } catch (StorageException failure) {
      throw stopRequest.isDone() ? new CancellationException("Gave up loading " + file) : failure;
    }
  }

  /**
   * With no flag: the newest snapshot that the log continues is the quickest way, and the only one
   * if the log lacks its start.
   */
  void fromWhatIsThere(Optional<Genesis> given, boolean mayUseSnapshot) {
    Optional<Digest> chainId =
        header().map(LogHeader::chainId).or(() -> given.map(Genesis::chainId));
    boolean holdsChain = header().isPresent() || Files.exists(folders.nodeosState());
    Optional<Path> snapshot =
        mayUseSnapshot && holdsChain ? newestSnapshot(chainId) : Optional.empty();
    if (snapshot.isPresent()) {
      fromSnapshot(snapshot.get());
      return;
    }
    requireReplayable(log);
    if (header().isEmpty() && given.isEmpty() && holdsChain) {
      throw new StorageException(
          folders.nodeosState(),
          "is nodeos's state, which only nodeos can read. Take a snapshot with nodeos, and start"
              + " with --snapshot.");
    }
    fromGenesis(given);
  }

  /** From the genesis state in the log, or else the one given, or else the default. */
  void fromGenesis(Optional<Genesis> given) {
    Genesis genesis =
        header().flatMap(LogHeader::genesis).or(() -> given).orElseGet(Genesis::defaults);
    if (log != null && log.range().isEmpty()) {
      log.begin(genesis);
      log.append(List.of(DposState.genesisBlock(genesis)));
    }
    ChainStart.fromGenesis(database, genesis);
  }

  /**
   * Checks that the log continues the state, which exists by now, and opens the journal. The caller
   * closes that.
   */
  ChainStorage resume() {
    ChainStart.Position position = ChainStart.of(database).orElseThrow();
    requireFit(log, position, "the state", true);
    if (log != null && log.range().isEmpty()) {
      log.begin(position.chainId(), position.block().blockNum() + 1);
    }
    return new ChainStorage(
        database, log, ReversibleJournal.open(folders.reversible(), position.chainId()));
  }

  /** Builds the index of account queries, unless the state has it. */
  void indexAuthorizers() {
    if (!database.isBuilt(Tables.PERMISSIONS_BY_AUTHORIZER)) {
      LOG.info(
          "Indexing {} permissions for account queries, which is done once",
          database.checkpointRoot().rowCount(Tables.PERMISSIONS));
      database.build(
          Tables.PERMISSIONS_BY_AUTHORIZER,
          () -> {
            if (stopRequest.isDone()) {
              throw new CancellationException("Gave up indexing the permissions");
            }
          });
    }
  }

  static void requireReplayable(@Nullable BlockLog log) {
    if (log != null) {
      requireReplayable(log.path(), log.range().begin());
    }
  }

  static void requireReplayable(Path log, long firstBlock) {
    if (firstBlock > 1) {
      throw new StorageException(
          log,
          "begins with block "
              + firstBlock
              + ", so it cannot be replayed from genesis. Start with --snapshot and one of block "
              + (firstBlock - 1)
              + " or later.");
    }
  }

  private Optional<Path> newestSnapshot(Optional<Digest> chainId) {
    var byBlock = new TreeMap<Long, Path>();
    for (Path file :
        StorageException.getting(
            folders.snapshots(), () -> DurableFiles.list(folders.snapshots()))) {
      if (SNAPSHOT_NAME.matcher(String.valueOf(file.getFileName())).matches()) {
        try (var input = SnapshotInput.open(file)) {
          ChainStart.Position position = positionOf(input);
          requireFitsSnapshot(log, position);
          if (chainId.orElse(position.chainId()).equals(position.chainId())) {
            byBlock.put(position.block().blockNum(), file);
          }
        } catch (StorageException unusable) {
          LOG.warn("Passing over {}: {}", file, unusable.getMessage());
        }
      }
    }
    return Optional.ofNullable(byBlock.lastEntry()).map(Map.Entry::getValue);
  }

  static ChainStart.Position positionOf(SnapshotInput snapshot) {
    SnapshotReader.Contents contents = SnapshotReader.describe(snapshot);
    return new ChainStart.Position(contents.chainId(), contents.block());
  }

  static void requireFitsSnapshot(@Nullable BlockLog log, ChainStart.Position snapshot) {
    requireFit(log, snapshot, "the snapshot", false);
  }

  /**
   * Refuses a block log that does not continue a state.
   *
   * @param journalMayBridge whether blocks that the log has dropped may still be in the journal
   */
  private static void requireFit(
      @Nullable BlockLog log, ChainStart.Position position, String what, boolean journalMayBridge) {
    if (log == null || log.header().isEmpty()) {
      return;
    }
    long blockNum = position.block().blockNum();
    BlockHeader atBlock = log.blockHeader(blockNum);
    BlockHeader after = log.blockHeader(blockNum + 1);
    if (!log.header().orElseThrow().chainId().equals(position.chainId())) {
      throw new StorageException(
          log.path(),
          "is of the chain "
              + log.header().orElseThrow().chainId()
              + ", and "
              + what
              + " of "
              + position.chainId()
              + ". Move one of them away.");
    }
    if (!log.range().isEmpty()
        && (blockNum >= log.range().end()
            || (blockNum + 1 < log.range().begin() && !journalMayBridge))) {
      throw new StorageException(
          log.path(),
          "holds "
              + log.range()
              + ", and "
              + what
              + " is of block "
              + blockNum
              + ". Use a snapshot that the log continues, or move the blocks folder away.");
    }
    if ((atBlock != null && !atBlock.id().equals(position.block().id()))
        || (after != null && !after.previous().equals(position.block().id()))) {
      throw new StorageException(
          log.path(),
          "is on another branch than "
              + what
              + " at block "
              + blockNum
              + ". Use another snapshot, or move the blocks folder away.");
    }
  }

  private Optional<LogHeader> header() {
    return log == null ? Optional.empty() : log.header();
  }
}
