package dev.nyala.node.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.Cases;
import dev.nyala.node.storage.FolderLock;
import dev.nyala.protocol.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockLogCommandTest {
  @TempDir Path folder;
  private Path blocks;
  private byte[] original;

  @BeforeEach
  void writeALogOf21Blocks() throws IOException {
    blocks = Cases.write("rules.empty-blocks", folder.resolve("blocks"));
    original = Files.readAllBytes(blocks.resolve("blocks.log"));
    run("make-index", blocks);
  }

  @CanIgnoreReturnValue
  private static String run(String command, Path on, Object... more) {
    return Run.printing(
        Stream.concat(Stream.of("blocklog", command, "--blocks-dir", on), Stream.of(more))
            .toArray());
  }

  @Test
  void infoAndPrintTellWhatTheLogHolds() {
    assertThat(run("info", blocks)).contains("\"first_block_num\":1,\"last_block_num\":21");
    assertThat(
            run("print", blocks, "-f", 5, "-l", 6)
                .lines()
                .map(line -> Json.parse(line).get("block_num").uint32()))
        .containsExactly(5L, 6L);
  }

  @Test
  void splittingAndMergingGivesTheSameBytes() {
    Path parts = folder.resolve("parts");
    run("split", blocks, "--stride", 10, "--output-dir", parts);
    assertThat(parts.resolve("blocks-11-20.log")).exists();
    run("merge", parts, "--output-dir", folder.resolve("whole"));
    assertThat(folder.resolve("whole/blocks.log")).hasBinaryContent(original);
  }

  @Test
  void mergingNamesTheBlockAtAGap() throws IOException {
    Path parts = folder.resolve("parts");
    run("split", blocks, "--stride", 10, "--output-dir", parts);
    Files.delete(parts.resolve("blocks-11-20.log"));
    assertThat(
            Run.refusing(
                "blocklog",
                "merge",
                "--blocks-dir",
                parts,
                "--output-dir",
                folder.resolve("whole")))
        .contains("block 11");
    assertThat(folder.resolve("whole/blocks.log")).doesNotExist();
  }

  @Test
  void convertingBothWaysGivesTheSameBytes() {
    run("convert", blocks, "--to", "blog");
    assertThat(run("info", blocks)).contains("\"format\":\"blog\"");
    assertThat(run("verify", blocks)).contains("all sound");
    run("convert", blocks, "--to", "nodeos");
    assertThat(blocks.resolve("blocks.log")).hasBinaryContent(original);
  }

  @Test
  void trimmingKeepsWhatExtractingCopies() {
    Path copy = folder.resolve("copy");
    run("extract", blocks, "-f", 4, "-l", 9, "--output-dir", copy);
    run("trim", blocks, "-f", 4, "-l", 9);
    assertThat(run("info", blocks)).contains("\"first_block_num\":4,\"last_block_num\":9");
    assertThat(blocks.resolve("blocks.log")).hasSameBinaryContentAs(copy.resolve("blocks.log"));
  }

  @Test
  void aMistakeLosesNothing() {
    assertThat(Run.refusing("blocklog", "trim", "--blocks-dir", blocks, "-f", 30))
        .contains("--first");
    assertThat(
            Run.refusing(
                "blocklog", "extract", "--blocks-dir", blocks, "-l", 3, "--output-dir", blocks))
        .contains("exists already");
    try (var _ = FolderLock.on(blocks)) {
      assertThat(Run.refusing("blocklog", "trim", "--blocks-dir", blocks, "-l", 3))
          .contains("in use");
    }
    assertThat(blocks.resolve("blocks.log")).hasBinaryContent(original);
  }

  @Test
  void verifyFindsAWrongIndex() throws IOException {
    byte[] index = Files.readAllBytes(blocks.resolve("blocks.index"));
    index[6 * Long.BYTES] ^= 1;
    Files.write(blocks.resolve("blocks.index"), index);
    assertThat(Run.refusing("blocklog", "verify", "--blocks-dir", blocks))
        .contains("block 7", "make-index");
  }
}
