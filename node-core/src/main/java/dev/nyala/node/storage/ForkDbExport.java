package dev.nyala.node.storage;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.blocklog.LogScanner;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.ForkDbFile;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.block.SignedBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands a stopped node's reversible blocks to nodeos and spring-util, as {@code fork_db.dat}. */
public final class ForkDbExport {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  /** The file is built in the heap, and a stop has to be quick even after a stall of finality. */
  private static final long MAX_BLOCKS_AT_STOP = 3_600;

  private static final long MAX_JOURNAL_BYTES_AT_STOP = 32 << 20;

  private ForkDbExport() {}

  /**
   * Leaves the file as nodeos would at a clean stop, unless nodeos has a state here that its own
   * file belongs to. The journal has the same blocks, so a failure is only logged.
   */
  public static void writeAtStop(Folders folders, Chain chain, ReversibleJournal journal) {
    BlockState root = ChainStart.of(chain.database()).orElseThrow().block();
    ChainView view = chain.view();
    try {
      if (!Files.exists(folders.nodeosState())
          && root.id().equals(view.irreversible().id())
          && view.forkHead().blockNum() - root.blockNum() <= MAX_BLOCKS_AT_STOP
          && sizeOf(folders.reversible()) <= MAX_JOURNAL_BYTES_AT_STOP) {
        write(folders, root, Optional.ofNullable(chain.blocks().byId(root.id())), journal);
      }
    } catch (IOException | ChainException | StorageException failure) {
      LOG.info("Left no {}: {}", folders.forkDb(), failure.getMessage());
    }
  }

  private static long sizeOf(Path folder) throws IOException {
    long size = 0;
    for (Path file : DurableFiles.list(folder)) {
      size += Files.size(file);
    }
    return size;
  }

  /** Opens the folders of a node that is not running. Returns how many blocks it wrote. */
  public static int write(Folders folders) throws IOException {
    if (!Files.isDirectory(folders.database())) {
      throw new StorageException(
          folders.database(), "does not exist. Name the node's state folder with --state-dir.");
    }
    ChainStart.Position root;
    try (var database =
        Database.open(Tables.SCHEMA, LmdbStore.open(folders.database()), Runnable::run)) {
      root =
          ChainStart.of(database)
              .orElseThrow(
                  () ->
                      new StorageException(
                          folders.database(), "holds no state. Run the node first."));
    }
    Optional<SignedBlock> rootBlock = lastLogged(folders);
    if (rootBlock.isPresent() && !rootBlock.get().id().equals(root.block().id())) {
      throw new StorageException(
          folders.database(),
          "is behind the block log. Start the node and stop it cleanly, then try again.");
    }
    try (var journal = ReversibleJournal.open(folders.reversible(), root.chainId())) {
      return write(folders, root.block(), rootBlock, journal);
    }
  }

  @CanIgnoreReturnValue
  private static int write(
      Folders folders, BlockState root, Optional<SignedBlock> rootBlock, ReversibleJournal journal)
      throws IOException {
    var states = new HashMap<>(Map.of(root.id(), root));
    var entries = new ArrayList<ForkDbFile.Entry>();
    journal
        .blocks()
        .forEachRemaining(
            block -> {
              BlockState parent = states.get(block.previous());
              if (parent != null && !states.containsKey(block.id())) {
                entries.add(
                    new ForkDbFile.Entry(block, parent.next(block, FeatureCatalog.DEFAULT)));
                states.put(block.id(), entries.getLast().state());
              }
            });
    DurableFiles.replace(folders.forkDb(), ForkDbFile.write(root, rootBlock, entries));
    return entries.size();
  }

  private static Optional<SignedBlock> lastLogged(Folders folders) throws IOException {
    if (!Files.exists(folders.blockLog())) {
      return Optional.empty();
    }
    try (var scanner = LogScanner.open(folders.blockLog())) {
      return Optional.ofNullable(scanner.last()).map(entry -> SignedBlock.unpack(entry.block()));
    }
  }
}
