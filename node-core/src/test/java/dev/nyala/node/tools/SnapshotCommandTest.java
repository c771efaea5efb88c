package dev.nyala.node.tools;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.github.luben.zstd.Zstd;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.StateView;
import dev.nyala.config.Settings;
import dev.nyala.node.audit.ScratchChain;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.DataFolder;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.Genesis;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotCommandTest {
  @TempDir Path folder;
  private byte[] snapshot;

  @BeforeEach
  void takeASnapshotOfGenesis() throws IOException {
    snapshot = Files.readAllBytes(snapshotOf(Genesis.defaults(), "genesis.bin"));
  }

  private Path snapshotOf(Genesis genesis, String name) {
    Path file = folder.resolve(name);
    try (var scratch =
            new ScratchChain(
                ChainSettings.DEFAULT,
                StandardServices.create(),
                1,
                database -> ChainStart.fromGenesis(database, genesis));
        ChainReader reader = scratch.chain().readHead()) {
      SnapshotWriter.write(reader.state(), reader.view().head(), file, () -> false);
    }
    return file;
  }

  private Object[] importing(Path file, String... flags) {
    return Stream.concat(
            Stream.<Object>of(
                "snapshot",
                "import",
                file,
                "--data-dir",
                folder.resolve("data"),
                "--config-dir",
                folder),
            Stream.of(flags))
        .toArray();
  }

  private Path cutSnapshot() throws IOException {
    return Files.write(folder.resolve("cut.bin"), Arrays.copyOf(snapshot, snapshot.length - 100));
  }

  private static byte[] gzip(byte[] content) throws IOException {
    var packed = new ByteArrayOutputStream();
    try (var out = new GZIPOutputStream(packed)) {
      out.write(content);
    }
    return packed.toByteArray();
  }

  /** Puts another member before the snapshot, as providers do. */
  private static byte[] tar(String name, byte[] content) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var archive = new TarArchiveOutputStream(bytes)) {
      for (var member :
          List.of(Map.entry("genesis.json", "{}".getBytes(UTF_8)), Map.entry(name, content))) {
        var entry = new TarArchiveEntry(member.getKey());
        entry.setSize(member.getValue().length);
        archive.putArchiveEntry(entry);
        archive.write(member.getValue());
        archive.closeArchiveEntry();
      }
    }
    return bytes.toByteArray();
  }

  @Test
  void everyPackagingHoldsTheSameRows() throws IOException {
    String rows = Run.printing("snapshot", "to-json", folder.resolve("genesis.bin"));
    assertThat(rows).contains(Genesis.defaults().chainId().toString(), "eosio.prods");
    for (var packaged :
        Map.of(
                "s.bin.gz",
                gzip(snapshot),
                "s.bin.zst",
                Zstd.compress(snapshot),
                "s.tar.gz",
                gzip(tar("snapshots/s.bin", snapshot)))
            .entrySet()) {
      assertThat(
              Run.printing(
                  "snapshot",
                  "to-json",
                  Files.write(folder.resolve(packaged.getKey()), packaged.getValue())))
          .as(packaged.getKey())
          .isEqualTo(rows);
    }
  }

  @Test
  void aStopEndsTheLoadingAndLeavesAFolderThatCanBeLoadedAgain() {
    Path file = folder.resolve("genesis.bin");
    String data = "--data-dir=" + folder.resolve("data");
    String config = "--config-dir=" + folder;
    NodeSetup setup = NodeSetup.of(Settings.read(List.of(data, config, "--snapshot=" + file)));
    assertThatThrownBy(
            () ->
                DataFolder.open(
                        setup,
                        DataFolder.lmdb(Runnable::run),
                        CompletableFuture.completedFuture(null))
                    .close())
        .isInstanceOf(CancellationException.class);
    assertThat(Run.printing("snapshot", "import", file, data, config)).startsWith("Imported");
  }

  @Test
  void aCutFileIsRefusedAndTheWholeOneIsThenImportedOnce() throws IOException {
    Path whole = folder.resolve("genesis.bin");
    assertThat(Run.refusing(importing(cutSnapshot()))).contains("cut.bin");
    assertThat(Run.printing(importing(whole))).startsWith("Imported");
    assertThat(Run.refusing(importing(whole))).contains("holds a state already");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--delete-all-blocks", "--replay-blockchain"})
  void aStateIsNotDeletedForACutSnapshot(String reset) throws IOException {
    Path whole = folder.resolve("genesis.bin");
    Run.printing(importing(whole));
    assertThat(Run.refusing(importing(cutSnapshot(), reset))).contains("cut.bin", "cut short");
    assertThat(Run.refusing(importing(whole))).contains("holds a state already");
    assertThat(Run.printing(importing(whole, reset))).startsWith("Imported");
  }

  static Stream<Arguments> laterSnapshots() {
    return Stream.of(
        arguments("read_action_data", "read_future_data", "host function read_future_data"),
        arguments("::account_object", "::account_future", "section eosio::chain::account_future"),
        arguments("snapshot_header\0\10", "snapshot_header\0\11", "version 9"),
        arguments("Q0\1", "Q0\2", "version 2 of the file's frame"));
  }

  @ParameterizedTest
  @MethodSource("laterSnapshots")
  void whatASnapshotNeedsAndWeLackIsNamed(String known, String unknown, String message)
      throws IOException {
    String changed = new String(snapshot, ISO_8859_1).replace(known, unknown);
    Path file = Files.writeString(folder.resolve("later.bin"), changed, ISO_8859_1);
    assertThat(Run.refusing(importing(file))).contains("needs what this release lacks", message);
  }

  @Test
  void anArchiveOfAnotherKindIsNotCalledABadDownload() throws IOException {
    Path file = Files.write(folder.resolve("s.zip"), new byte[] {'P', 'K', 3, 4, 0, 0});
    assertThat(Run.refusing(importing(file))).contains("unpack any other kind of archive");
  }

  @Test
  void aWholeSnapshotWithOtherRowsIsNotCalledABadDownload() throws IOException {
    // Accounts cannot be read as index entries.
    String swapped =
        new String(snapshot, ISO_8859_1)
            .replace("::account_metadata_object", "::account_free_use_object")
            .replace("::account_object", "::index64_object");
    Path file = Files.writeString(folder.resolve("modified.bin"), swapped, ISO_8859_1);
    assertThat(Run.refusing(importing(file)))
        .contains("modified protocol", "account_free_use_object")
        .doesNotContain("Download");

    Files.writeString(file, swapped.replace("free_use", "metadata"), ISO_8859_1);
    assertThat(Run.refusing(importing(file))).contains("is complete", "checksum");
  }

  /** spring-util made each file from the snapshot that nodeos wrote, whose hash this is. */
  @ParameterizedTest
  @CsvSource({
    "dpos, d84dc57a96c13aeb0ebc3ab55e596c5a3fd38e25c4810df4d52b44491e430874",
    "savanna, d98a81f9628515198449763fb193b414a20e4e61596340b08b9e92e6d7579a63"
  })
  void aSnapshotInJsonLoadsToTheHashOfItsBinaryForm(String name, String hash) throws IOException {
    Path file = Files.write(folder.resolve("s.tar"), tar("s.json", json(name).getBytes(UTF_8)));
    try (Database database = Database.inMemory(Tables.SCHEMA);
        var input = SnapshotInput.open(file)) {
      ChainStart.fromSnapshot(database, input);
      try (StateView state = database.view(database.checkpointRoot())) {
        assertThat(IntegrityHash.of(state, ChainStart.of(database).orElseThrow().block()))
            .hasToString(hash);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          -39.75000000000000000 | 0.00000000000000123 | too few digits
          "num_rows":77 | "num_rows":78 | num_rows is not 77
          "flags": | "flag": | the field flags is missing
          "vm_type":0 | "vm_type":256 | 256 does not fit
          "magic_number" | "chain_id" | not the document that spring-util
          """)
  void aFaultInASnapshotInJsonIsNamed(String sound, String faulty, String message)
      throws IOException {
    Path file = Files.writeString(folder.resolve("s.json"), json("dpos").replace(sound, faulty));
    assertThat(Run.refusing(importing(file))).contains(message);
  }

  private static String json(String name) throws IOException {
    try (var in =
        new GZIPInputStream(
            SnapshotCommandTest.class.getResourceAsStream(name + "-snapshot.json.gz"))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @Test
  void aFeatureThatIsDueInASnapshotAndUnknownIsNamed() {
    Digest feature = Digest.of(snapshot);
    Path file = folder.resolve("later.bin");
    try (Database database = Database.inMemory(Tables.SCHEMA)) {
      ChainStart.fromGenesis(database, Genesis.defaults());
      try (StateLayer layer = database.newLayer(database.checkpointRoot())) {
        layer.update(
            Tables.PROTOCOL_STATE, new ProtocolStateRow(List.of(), List.of(feature), List.of(), 2));
        try (StateView state = database.view(layer.seal())) {
          SnapshotWriter.write(state, BlockState.genesis(Genesis.defaults()), file, () -> false);
        }
      }
    }
    assertThat(Run.refusing(importing(file))).contains("protocol feature", feature.toString());
  }

  @Test
  void aStateIsNotDeletedForASnapshotOfAnotherChain() {
    Genesis ours = Genesis.defaults();
    Path foreign =
        snapshotOf(
            new Genesis(
                TimePoint.of("2020-01-01T00:00:00"), ours.initialKey(), ChainConfig.DEFAULT),
            "foreign.bin");
    Path whole = folder.resolve("genesis.bin");
    Run.printing(importing(whole));
    assertThat(Run.refusing(importing(foreign, "--replay-blockchain")))
        .contains("is of the chain " + ours.chainId());
    assertThat(Run.refusing(importing(whole))).contains("holds a state already");
  }
}
