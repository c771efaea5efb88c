package dev.nyala.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.Framing;
import dev.nyala.blocklog.LogEntry;
import dev.nyala.blocklog.LogScanner;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.blocklog.io.LogLayout;
import dev.nyala.chain.consensus.voting.Finalizers;
import dev.nyala.chain.control.BlockFeed;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.control.Engines;
import dev.nyala.chain.control.Origin;
import dev.nyala.chain.execution.Engine;
import dev.nyala.chain.runtime.ManualLoop;
import dev.nyala.chain.runtime.Threads;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.genesis.Genesis;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** A chain that is interrupted half-way ends in the same state as one that is not. */
class ResumeTest {
  private static final Engine ENGINE = Engines.standard();

  @TempDir Path folder;

  private final class Node implements AutoCloseable {
    final ManualLoop loop = new ManualLoop(Instant.EPOCH);
    final Database database;
    final BlockLog log;
    final ReversibleJournal journal;
    final Chain chain;

    Node(String name, Consumer<Database> start) {
      Path home = folder.resolve(name);
      database =
          Database.open(
              Tables.SCHEMA, LmdbStore.openTemporary(home.resolve("state")), Runnable::run);
      start.accept(database);
      ChainStart.Position position = ChainStart.of(database).orElseThrow();
      log = BlockLog.open(home.resolve("blocks"), new LogLayout.Single(), Framing.NODEOS);
      if (log.header().isEmpty()) {
        log.begin(position.chainId(), position.block().blockNum() + 1);
      }
      journal = ReversibleJournal.open(home.resolve("reversible"), position.chainId());
      chain =
          new Chain(
              ChainSettings.DEFAULT,
              ChainRuntime.on(loop),
              new ChainStorage(database, log, journal),
              ENGINE,
              Finalizers.none());
      finish(chain.catchUp(Origin.LOG));
    }

    void apply(List<SignedBlock> blocks) {
      Iterator<SignedBlock> next = blocks.iterator();
      finish(BlockFeed.applyAll(chain, () -> next.hasNext() ? next.next() : null, Origin.PEER));
    }

    void finish(CompletableFuture<Void> work) {
      // Contracts need a deeper stack than the test's thread has.
      CompletableFuture.runAsync(
              loop::runDue, task -> Threads.named("main").newThread(task).start())
          .join();
      assertThat(work).isCompleted();
    }

    String hash() {
      try (ChainReader reader = chain.readHead()) {
        return IntegrityHash.of(reader.state(), reader.view().head()).toString();
      }
    }

    @Override
    public void close() {
      finish(chain.stop());
      journal.close();
      log.close();
      database.close();
    }
  }

  static List<String> cases() {
    return Cases.names();
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aSnapshotAndAReopenedNodeBothGoOnToTheSameHash(String name) throws IOException {
    var blocks = new ArrayList<SignedBlock>();
    Genesis genesis;
    try (var log = LogScanner.open(Cases.write(name, folder).resolve("blocks.log"))) {
      genesis = log.header().genesis().orElseThrow();
      for (LogEntry entry; (entry = log.next()) != null; ) {
        blocks.add(SignedBlock.unpack(entry.block()));
      }
    }
    int half = (blocks.size() + 1) / 2;
    List<SignedBlock> rest = blocks.subList(half, blocks.size());
    Path snapshot = folder.resolve("half.bin");
    try (var node = new Node("first", database -> ChainStart.fromGenesis(database, genesis))) {
      node.apply(blocks.subList(1, half));
      try (ChainReader reader = node.chain.readHead()) {
        SnapshotWriter.write(reader.state(), reader.view().head(), snapshot, () -> false);
      }
    }

    String reopenedHash;
    try (var node = new Node("first", _ -> {})) {
      assertThat(node.chain.view().head().id()).isEqualTo(blocks.get(half - 1).id());
      node.apply(rest);
      reopenedHash = node.hash();
    }
    try (var input = SnapshotInput.open(snapshot);
        var node = new Node("second", database -> ChainStart.fromSnapshot(database, input))) {
      node.apply(rest);
      assertThat(node.hash()).isEqualTo(reopenedHash);
    }
    JsonNode expected = Cases.expected(name);
    // Where a probe's fork wins, nodeos's final hash is not that of the log.
    boolean logIsTheChain =
        expected.get("head_block_id").asString().equals(blocks.getLast().id().toString());
    JsonNode known =
        logIsTheChain
            ? expected.get("integrity_hash")
            : expected.get("hash_prefix_by_block").path(String.valueOf(blocks.size()));
    assertThat(reopenedHash).startsWith(known.asString());
  }
}
