package dev.nyala.testing.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.consensus.ForkDbFile;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.chain.consensus.voting.SafetyFile;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.logging.LogConfig;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.fuzz.Fuzz;
import dev.nyala.protocol.genesis.GenesisJson;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.TestKeys;
import dev.nyala.testing.simulation.disk.SimulatedDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a node reads from its folders. */
@ExtendWith(QuietLogs.class)
class FileFuzzTest {
  private static final SampleChain SAMPLE = SampleChain.INSTANCE;
  private static final LogLayout PRUNED = new LogLayout.Pruned(12);

  @TempDir Path folder;

  private static Path emptyFolderInMemory() throws IOException {
    return Files.createDirectories(new SimulatedDisk(new SplittableRandom(0)).path("/data"));
  }

  private static Bytes read(Path file) throws IOException {
    return Bytes.wrap(Files.readAllBytes(file));
  }

  private static Path write(Path file, Bytes content) throws IOException {
    Files.deleteIfExists(file); // ext4 sends a file that is truncated and written again to disk.
    return Files.write(file, content.unsafeArray());
  }

  @ParameterizedTest
  @CsvSource({
    "NODEOS, false, blocks.log, true",
    "NODEOS, false, blocks.log, false",
    "BLOG, false, blocks.log, false",
    "NODEOS, true, blocks.log, true",
    "NODEOS, true, blocks.log, false",
    "NODEOS, false, blocks.index, true",
    "NODEOS, true, blocks.index, true"
  })
  void blockLogs(EntryFraming framing, boolean pruned, String damagedFile, boolean keepsIndex)
      throws IOException {
    LogLayout layout = pruned ? PRUNED : new LogLayout.Single();
    Path sound = emptyFolderInMemory();
    try (BlockLog log = BlockLog.open(sound, layout, framing)) {
      log.startDropping();
      log.begin(ScriptedChain.GENESIS);
      log.append(SAMPLE.blocks());
    }
    Fuzz.run(
        "%s (%s, pruned %s, index %s)".formatted(damagedFile, framing, pruned, keepsIndex),
        400,
        List.of(read(sound.resolve(damagedFile))),
        StorageException.class,
        input -> {
          Path copy = emptyFolderInMemory();
          for (String name :
              keepsIndex ? List.of("blocks.log", "blocks.index") : List.of("blocks.log")) {
            write(copy.resolve(name), name.equals(damagedFile) ? input : read(sound.resolve(name)));
          }
          try (BlockLog log = BlockLog.open(copy, layout, framing)) {
            log.startDropping();
            for (long blockNum = log.range().begin(); blockNum < log.range().end(); blockNum++) {
              assertThat(log.blockHeader(blockNum)).isEqualTo(log.block(blockNum).header());
            }
          }
        });
  }

  @Test
  void journals() throws IOException {
    Path sound = emptyFolderInMemory();
    try (var journal = ReversibleJournal.open(sound, Digest.ZERO)) {
      journal.append(SAMPLE.smallBlocks().subList(0, 3));
    }
    Path segment = DurableFiles.list(sound).getFirst();
    Fuzz.run(
        "journals",
        3_000,
        List.of(read(segment)),
        StorageException.class,
        input -> {
          write(segment, input);
          ReversibleJournal.open(sound, Digest.ZERO)
              .blocks()
              .forEachRemaining(block -> assertThat(SAMPLE.blocks()).contains(block));
        });
  }

  @Test
  void safetyFiles() throws IOException {
    var file = new SafetyFile(emptyFolderInMemory().resolve("safety.dat"));
    BlockRef head = SAMPLE.chain().head().finality().ref();
    file.save(
        new TreeMap<>(
            Map.of(
                TestKeys.finalizer(Actions.TOKEN).publicKey(),
                new FinalizerSafetyState(head, head, BlockTimestamp.ZERO))));
    Fuzz.run(
        "safety files",
        3_000,
        List.of(read(file.file())),
        StorageException.class,
        input -> new SafetyFile(write(file.file(), input)).load());
  }

  @Test
  void forkDatabases() {
    var samples = new ArrayList<Bytes>();
    for (int last : List.of(8, SAMPLE.blocks().size() - 1)) {
      samples.add(
          Bytes.wrap(
              ForkDbFile.write(
                  SAMPLE.states().get(last - 1),
                  Optional.of(SAMPLE.blocks().get(last - 1)),
                  List.of(
                      new ForkDbFile.Entry(
                          SAMPLE.blocks().get(last), SAMPLE.states().get(last))))));
    }
    Fuzz.run(
        "fork databases",
        5_000,
        samples,
        ChainException.class,
        input -> ForkDbFile.blocksIn(input.unsafeArray()));
  }

  /**
   * The samples hold one block summary and no code, so that the damage falls on what has structure.
   */
  @Test
  void snapshots() throws IOException {
    Path file = folder.resolve("snapshot.bin");
    try (ChainReader reader = SAMPLE.chain().chain().readHead()) {
      SnapshotWriter.write(reader.state(), reader.view().head(), file, () -> false);
    }
    Fuzz.run(
        "snapshots",
        1_500,
        List.of(withoutBulk(read(file))),
        StorageException.class,
        input -> {
          try (var snapshot = SnapshotInput.open(write(file, input));
              Database database = Database.inMemory(Tables.SCHEMA)) {
            ChainStart.fromSnapshot(database, snapshot);
            assertThat(ChainStart.of(database)).isPresent();
          }
        });
  }

  private static Bytes withoutBulk(Bytes snapshot) {
    var in = new ByteReader(snapshot);
    var out = new ByteWriter().writeRaw(in.readRaw(2 * Integer.BYTES));
    for (long size; (size = in.readUint64()) != -1; ) {
      byte[] section = in.readRaw((int) size);
      String name =
          new String(section, Long.BYTES, Math.min(60, section.length - Long.BYTES), ISO_8859_1)
              .split("\0", -1)[0];
      if (name.endsWith("block_summary_object") || name.endsWith("code_object")) {
        int rows = name.endsWith("code_object") ? 0 : 1;
        section =
            new ByteWriter()
                .writeUint64(rows)
                .writeRaw(section, Long.BYTES, name.length() + 1 + rows * Digest.SIZE)
                .toArray();
      }
      out.writeUint64(section.length).writeRaw(section);
    }
    return out.writeInt64(-1).toBytes();
  }

  @Test
  void genesisFiles() {
    Fuzz.run(
        "genesis.json",
        5_000,
        List.of(Bytes.ofUtf8(GenesisJson.format(ScriptedChain.GENESIS).strip())),
        ChainException.class,
        input -> GenesisJson.parse(input.unsafeArray()).chainId());
  }

  @Test
  void loggingFiles() {
    String sample =
        """
        {"includes":[],"appenders":[
          {"name":"stderr","type":"console","args":{"stream":"std_error","level_colors":[{"level":"warn","color":"brown"}]},"enabled":true},
          {"name":"net","type":"gelf","args":{"endpoint":"127.0.0.1:12201","host":"node","_network":"test"},"enabled":true}],
         "loggers":[{"name":"default","level":"info","enabled":true,"additivity":false,"appenders":["stderr","net"]}]}\
        """;
    Fuzz.run(
        "logging.json",
        2_000,
        List.of(Bytes.ofUtf8(sample)),
        ConfigException.class,
        input -> LogConfig.read(write(folder.resolve("logging.json"), input)));
  }

  @Test
  void configFiles() {
    List<String> flags =
        List.of("--config-dir", folder.toString(), "--data-dir", folder.toString());
    var samples = new ArrayList<Bytes>();
    Settings.read(flags)
        .describe()
        .lines()
        .filter(
            line ->
                !line.contains("signature-provider")
                    && !line.matches("(data-dir|config|config-dir|logconf)=.*"))
        .map(Bytes::ofUtf8)
        .filter(line -> isAllowedInFile(flags, line))
        .forEach(samples::add);
    PrivateKey key = TestKeys.of(Actions.TOKEN);
    BlsPrivateKey finalizer = TestKeys.finalizer(Actions.TOKEN);
    Stream.of(
            "signature-provider = " + key.publicKey() + "=KEY:" + key.reveal(),
            "signature-provider = " + finalizer.publicKey() + "=KEY:" + finalizer.reveal(),
            "peer-private-key = [\"" + key.publicKey() + "\",\"" + key.reveal() + "\"]",
            "p2p-peer-address = 127.0.0.1:9876:blk # a peer\n"
                + "p2p-listen-endpoint = [::1]:9876:1.5MiB/s",
            "p2p-auto-bp-peer = alice,127.0.0.1:9876\naction-blacklist = token::transfer",
            "checkpoint = [5,\"" + SAMPLE.blocks().get(4).id() + "\"]",
            "plugin = eosio::chain_api_plugin\nproducer-name = alice")
        .map(Bytes::ofUtf8)
        .forEach(line -> samples.addAll(Collections.nCopies(8, line)));
    Fuzz.run(
        "config.ini",
        5_000,
        samples,
        ConfigException.class,
        input -> {
          write(folder.resolve("config.ini"), input);
          Settings settings = Settings.read(flags);
          var _ = settings.describe();
        });
  }

  private boolean isAllowedInFile(List<String> flags, Bytes line) {
    return catchThrowable(
            () -> {
              write(folder.resolve("config.ini"), line);
              Settings.read(flags);
            })
        == null;
  }
}
