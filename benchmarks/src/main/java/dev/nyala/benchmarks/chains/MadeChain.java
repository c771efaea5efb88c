package dev.nyala.benchmarks.chains;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chainbase.Database;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A folder with a block log, and what replaying it must give. */
public record MadeChain(Path folder, Digest head, long transactions, String integrityHash) {
  private static final String SUMMARY = "chain.json";

  /** Empty unless the chain was finished. */
  static Optional<MadeChain> in(Path folder) {
    Path file = folder.resolve(SUMMARY);
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    Json json = Json.parse(StorageException.getting(file, () -> Files.readString(file)));
    return Optional.of(
        new MadeChain(
            folder,
            json.get("head").digest(),
            json.get("transactions").int64(),
            json.get("integrity_hash").string()));
  }

  public long blocks() {
    return head.blockNum();
  }

  public Digest chainId() {
    return Genesis.defaults().chainId();
  }

  /** The state after the set-up, for the workloads that have a long one. */
  public Path snapshot() {
    return snapshotIn(folder);
  }

  static Path snapshotIn(Path folder) {
    return folder.resolve("snapshot.bin");
  }

  /** Fills an empty database from the snapshot, or without one from genesis. Returns the head. */
  public BlockState startOn(Database database) {
    if (Files.exists(snapshot())) {
      try (SnapshotInput input = SnapshotInput.open(snapshot())) {
        ChainStart.fromSnapshot(database, input);
      }
    } else {
      ChainStart.fromGenesis(database, Genesis.defaults());
    }
    return ChainStart.of(database).orElseThrow().block();
  }

  void save() throws IOException {
    Files.writeString(
        folder.resolve(SUMMARY),
        new JsonWriter()
            .beginObject()
            .field("head", head)
            .field("transactions", transactions)
            .field("integrity_hash", integrityHash)
            .endObject()
            .toString());
  }
}
