package dev.nyala.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateView;
import dev.nyala.config.Settings;
import dev.nyala.node.audit.Audit;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.DataFolder;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.RsaContract;
import dev.nyala.testing.scripted.ScriptedChain;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** How a node comes to know that its chain is WAX's kind. */
@ExtendWith(QuietLogs.class)
class WaxFolderTest {
  private static final Name ORACLE = Name.of("oracle");

  @TempDir Path folder;

  static Stream<Genesis> publicChains() {
    ChainConfig older = ChainConfig.DEFAULT.with(ChainParameter.MAX_INLINE_ACTION_SIZE, 4_096);
    return Stream.of(
        new Genesis(
            TimePoint.of("2019-06-05T12:00:00"),
            PublicKey.parse("EOS8i2pkwtv2JmdYWNJdcy5BcJ7wCE5q6mpE1hwT25HdgHMzeRday"),
            older
                .with(ChainParameter.MAX_BLOCK_CPU_USAGE, 500_000)
                .with(ChainParameter.TARGET_BLOCK_CPU_USAGE_PCT, 2_000)),
        new Genesis(
            TimePoint.of("2019-12-06T06:06:06"),
            PublicKey.parse("EOS7PmWAXLBaqCzSgbq8cyr2HFztQpwBpXk3djBJA8fyoyUnYM37q"),
            older
                .with(ChainParameter.TARGET_BLOCK_CPU_USAGE_PCT, 2_500)
                .with(ChainParameter.MAX_INLINE_ACTION_DEPTH, 6)));
  }

  @ParameterizedTest
  @MethodSource("publicChains")
  void aPublicChainIsKnownByItsGenesis(Genesis genesis) throws IOException {
    writeLog(genesis, List.of(DposState.genesisBlock(genesis)));
    assertThat(opensAsWax()).isTrue();
  }

  @Test
  void aStateThatVersion010MadeFromTheMainNetsGenesisGetsTheFunction() throws IOException {
    Path state = Files.createDirectories(folder.resolve("state/nyala"));
    try (InputStream in =
        new GZIPInputStream(getClass().getResourceAsStream("wax-genesis-state-v1.mdb.gz"))) {
      Files.copy(in, state.resolve("data.mdb"));
    }
    assertThat(opensAsWax()).isTrue();
  }

  @Test
  void aPrivateChainNeedsTheFlagAtItsFirstStartOnly() {
    assertThat(opensAsWax("--wax")).isTrue();
    assertThat(opensAsWax()).isTrue();
    assertThat(opensAsWax("--wax")).isTrue();
    assertThat(opensAsWax("--delete-all-blocks")).isFalse();
  }

  @Test
  void aSnapshotSpeaksForItself() {
    assertThat(opensAsWax("--snapshot=" + snapshotOf(ChainDialect.WAX))).isTrue();
  }

  @Test
  void theFlagDoesNotChangeAStockChain() {
    Path snapshot = snapshotOf(ChainDialect.STOCK);
    assertThatThrownBy(() -> opensAsWax("--wax", "--snapshot=" + snapshot))
        .hasMessageContaining("begun without --wax");
    assertThat(opensAsWax()).isFalse();
  }

  @Test
  void anAuditOfAPrivateChainNamesTheFunctionAndTheFlag() throws IOException {
    var blocks = new ArrayList<SignedBlock>();
    var chain = new ScriptedChain(ChainDialect.WAX, List.of(), blocks::add);
    chain.push(Actions.newAccount(ORACLE));
    chain.push(RsaContract.deploy(ORACLE));
    chain.produceUntil(head -> head.blockNum() == 5);
    Path log = writeLog(ScriptedChain.GENESIS, blocks);
    assertThat(
            Audit.of(log, StandardServices.create(), ChainDialect.WAX, 1)
                .get("integrity_hash")
                .asString())
        .isEqualTo(chain.integrityHash().toString());
    var refusal = Audit.of(log, StandardServices.create(), ChainDialect.STOCK, 1);
    assertThat(refusal.get("failed_block_num").asInt()).isEqualTo(2);
    assertThat(refusal.get("code").asLong()).isEqualTo(ErrorCode.WASM_SERIALIZATION_ERROR.code());
    assertThat(refusal.get("message").asString()).contains("verify_rsa_sha256_sig", "--wax");
  }

  private boolean opensAsWax(String... flags) {
    var arguments = new ArrayList<>(List.of("--data-dir=" + folder, "--config-dir=" + folder));
    arguments.addAll(List.of(flags));
    NodeSetup setup = NodeSetup.of(Settings.read(arguments));
    try (var data =
        DataFolder.open(setup, DataFolder.lmdb(Runnable::run), new CompletableFuture<>())) {
      Database database = data.storage().database();
      try (StateView state = database.view(database.checkpointRoot())) {
        return ProtocolStateRow.of(state).allowsImport("verify_rsa_sha256_sig");
      }
    }
  }

  private Path snapshotOf(ChainDialect dialect) {
    var chain = new ScriptedChain(dialect, List.of(), _ -> {});
    chain.produce();
    Path file = folder.resolve("given.bin");
    try (ChainReader reader = chain.chain().readHead()) {
      SnapshotWriter.write(reader.state(), reader.view().head(), file, () -> false);
    }
    return file;
  }

  private Path writeLog(Genesis genesis, List<SignedBlock> blocks) throws IOException {
    Path logFolder = Files.createDirectories(folder.resolve("blocks"));
    try (BlockLog log = BlockLog.open(logFolder, new LogLayout.Single(), EntryFraming.NODEOS)) {
      log.begin(genesis);
      log.append(blocks);
    }
    return logFolder;
  }
}
