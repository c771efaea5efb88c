package dev.nyala.node.tools;

import dev.nyala.blocklog.LogScanner;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.ForkDbFile;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.node.storage.Folders;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.block.SignedBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Hands a stopped node's reversible blocks to nodeos. */
final class ForkDbExport {
  private ForkDbExport() {}

  /** Returns how many blocks it wrote. */
  static int write(Folders folders) throws IOException {
    if (!Files.isDirectory(folders.database())) {
      throw new StorageException(
          folders.database(), "does not exist. Name the node's state folder with --state-dir.");
    }
    ChainStart.Position root;
    try (var database =
        Database.open(Tables.SCHEMA, LmdbStore.open(folders.database()), Runnable::run)) {
      root =
          ChainStart.of(database)
              .orElseThrow(() ->
                  new StorageException(folders.database(), "holds no state. Run the node first."));
    }
    Optional<SignedBlock> rootBlock = lastLogged(folders);
    if (rootBlock.isPresent() && !rootBlock.get().id().equals(root.block().id())) {
      throw new StorageException(
          folders.database(),
          "is behind the block log. Start the node and stop it cleanly, then try again.");
    }
    var states = new HashMap<>(Map.of(root.block().id(), root.block()));
    var entries = new ArrayList<ForkDbFile.Entry>();
    try (var journal = ReversibleJournal.open(folders.reversible(), root.chainId())) {
      journal
          .blocks()
          .forEachRemaining(block -> {
            BlockState parent = states.get(block.previous());
            if (parent != null && !states.containsKey(block.id())) {
              entries.add(new ForkDbFile.Entry(block, parent.next(block, FeatureCatalog.DEFAULT)));
              states.put(block.id(), entries.getLast().state());
            }
          });
    }
    DurableFiles.replace(folders.forkDb(), ForkDbFile.write(root.block(), rootBlock, entries));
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
