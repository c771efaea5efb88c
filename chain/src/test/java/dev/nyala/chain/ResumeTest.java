package dev.nyala.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chainbase.Database;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.genesis.Genesis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** A chain that is interrupted half-way ends in the same state as one that is not. */
class ResumeTest {
  @TempDir Path folder;

  private StoredChain open(String name, Consumer<Database> start) {
    var node = new StoredChain(folder.resolve(name), start);
    node.catchUp();
    return node;
  }

  static List<String> cases() {
    return Cases.names();
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aSnapshotAndAReopenedNodeBothGoOnToTheSameHash(String name) throws IOException {
    Cases.Recorded recorded = Cases.read(name, folder);
    List<SignedBlock> blocks = recorded.blocks();
    Genesis genesis = recorded.genesis();
    int half = (blocks.size() + 1) / 2;
    List<SignedBlock> rest = blocks.subList(half, blocks.size());
    Path snapshot = folder.resolve("half.bin");
    try (var node = open("first", database -> ChainStart.fromGenesis(database, genesis))) {
      node.apply(blocks.subList(1, half));
      try (ChainReader reader = node.chain.readHead();
          ChainReader twin = node.chain.readHead()) {
        SnapshotWriter.write(
            reader.state(), twin.state(), reader.view().head(), snapshot, () -> false);
      }
    }

    String reopenedHash;
    try (var node = open("first", _ -> {})) {
      assertThat(node.chain.view().head().id()).isEqualTo(blocks.get(half - 1).id());
      node.apply(rest);
      reopenedHash = node.hash();
    }
    try (var input = SnapshotInput.open(snapshot);
        var node = open("second", database -> ChainStart.fromSnapshot(database, input))) {
      node.apply(rest);
      assertThat(node.hash()).isEqualTo(reopenedHash);
    }
    JsonNode expected = Cases.expected(name);
    // Where a probe's fork wins, nodeos's final hash is not that of the log.
    boolean logIsTheChain =
        expected.get("head_block_id").asString().equals(blocks.getLast().id().toString());
    JsonNode known =
        logIsTheChain
            ? expected.required("integrity_hash")
            : expected.required("hash_prefix_by_block").required(String.valueOf(blocks.size()));
    assertThat(reopenedHash).startsWith(known.asString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"host.db-walk-all-indices", "host.db-primary", "dpos.three-producers"})
  void aSnapshotInLeapsLayoutLoadsToTheSameHash(String name) throws IOException {
    Cases.Recorded recorded = Cases.read(name, folder);
    Path snapshot = folder.resolve("leap.bin");
    String hash;
    try (var node = open("first", state -> ChainStart.fromGenesis(state, recorded.genesis()))) {
      node.apply(recorded.blocks().subList(1, recorded.blocks().size() / 2));
      hash = node.hash();
      try (ChainReader reader = node.chain.readHead()) {
        SnapshotWriter.write(reader.state(), reader.view().head(), snapshot, () -> false);
      }
    }
    Files.write(snapshot, LeapSnapshot.of(Files.readAllBytes(snapshot)));

    try (var input = SnapshotInput.open(snapshot);
        var node = open("second", database -> ChainStart.fromSnapshot(database, input))) {
      assertThat(node.hash()).isEqualTo(hash);
    }
  }
}
