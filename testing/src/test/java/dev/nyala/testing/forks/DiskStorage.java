package dev.nyala.testing.forks;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.testing.scripted.ScriptedChain;
import java.nio.file.Path;
import java.util.List;

/** A data folder's stores. Checkpoints and spills are written on the caller's thread. */
record DiskStorage(ChainStorage stores) implements AutoCloseable {
  /** Small enough that a few hundred blocks overflow them many times. */
  static final Database.Limits TINY = new Database.Limits(1 << 20, 32 << 10, 128 << 10);

  static DiskStorage open(Path folder, Database.Limits limits) {
    return open(folder, limits, new LogLayout.Single());
  }

  static DiskStorage open(Path folder, Database.Limits limits, LogLayout layout) {
    Database database =
        Database.open(
            Tables.SCHEMA, LmdbStore.openTemporary(folder.resolve("state")), Runnable::run, limits);
    BlockLog log = BlockLog.open(folder.resolve("blocks"), layout, EntryFraming.NODEOS);
    if (ChainStart.of(database).isEmpty()) {
      ChainStart.fromGenesis(database, ScriptedChain.GENESIS);
      log.begin(ScriptedChain.GENESIS);
      log.append(List.of(DposState.genesisBlock(ScriptedChain.GENESIS)));
    }
    var journal =
        ReversibleJournal.open(
            folder.resolve("blocks/reversible"), ScriptedChain.GENESIS.chainId());
    return new DiskStorage(new ChainStorage(database, log, journal));
  }

  long checkpointNum() {
    return ChainStart.of(stores.database()).orElseThrow().block().blockNum();
  }

  /** As a kill does: the chain is not asked to save anything. */
  @Override
  public void close() {
    stores.journal().close();
    stores.log().close();
    stores.database().close();
  }
}
