package dev.nyala.node.tools;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.Engines;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.node.audit.ScratchChain;
import dev.nyala.protocol.genesis.Genesis;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SnapshotCommandTest {
  @TempDir Path folder;
  private byte[] snapshot;

  @BeforeEach
  void takeASnapshotOfGenesis() throws IOException {
    Path file = folder.resolve("genesis.bin");
    try (var scratch =
            new ScratchChain(
                ChainSettings.DEFAULT,
                Engines.standard(),
                database -> ChainStart.fromGenesis(database, Genesis.defaults()));
        ChainReader reader = scratch.chain().readHead()) {
      SnapshotWriter.write(reader.state(), reader.view().head(), file, () -> false);
    }
    snapshot = Files.readAllBytes(file);
  }

  private static byte[] gzip(byte[] content) throws IOException {
    var packed = new ByteArrayOutputStream();
    try (var out = new GZIPOutputStream(packed)) {
      out.write(content);
    }
    return packed.toByteArray();
  }

  private static byte[] tar(String name, byte[] content) {
    return ByteBuffer.allocate(content.length / 512 * 512 + 2048)
        .put(0, name.getBytes(US_ASCII))
        .put(124, "%011o".formatted(content.length).getBytes(US_ASCII))
        .put(156, (byte) '0')
        .put(257, "ustar".getBytes(US_ASCII))
        .put(512, content)
        .array();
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
  void aCutFileIsRefusedAndTheWholeOneIsThenImportedOnce() throws IOException {
    Path cut =
        Files.write(folder.resolve("cut.bin"), Arrays.copyOf(snapshot, snapshot.length - 100));
    Function<Path, Object[]> importing =
        file ->
            new Object[] {
              "snapshot",
              "import",
              file,
              "--data-dir",
              folder.resolve("data"),
              "--config-dir",
              folder
            };
    assertThat(Run.refusing(importing.apply(cut))).contains("cut.bin");
    assertThat(Run.printing(importing.apply(folder.resolve("genesis.bin")))).startsWith("Imported");
    assertThat(Run.refusing(importing.apply(folder.resolve("genesis.bin"))))
        .contains("holds a state already");
  }
}
