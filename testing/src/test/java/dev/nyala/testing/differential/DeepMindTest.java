package dev.nyala.testing.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.Cases;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Project;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.statehistory.Recording;
import dev.nyala.testing.scripted.QuietLogs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * The deep-mind stream of each conformance chain, with the valid blocks that follow its log, and of
 * the chain with two forks that state history is tested on.
 */
@ExtendWith(QuietLogs.class)
class DeepMindTest {
  private static final String FORKS = "ship-chain";

  /** For each chain, the number of nodeos's lines and their digest. */
  private static final Path RECORDED =
      Project.ROOT.resolve(
          "testing/src/test/resources/dev/nyala/testing/differential/deep-mind.txt");

  @TempDir Path folder;

  static List<String> chains() {
    return Stream.concat(Cases.names().stream(), Stream.of(FORKS)).toList();
  }

  @ParameterizedTest
  @MethodSource("chains")
  void theStreamIsTheOneThatNodeosWrote(String name) throws IOException {
    assertThat(Files.readAllLines(RECORDED))
        .filteredOn(line -> line.startsWith(name + " "))
        .as("run this with NODEOS set to see the line that differs")
        .containsExactly(summary(name, DeepMindStreams.ofNyala(blocksOf(name), folder)));
  }

  /** With {@code NYALA_UPDATE_DOCS} set, it also records what nodeos wrote. */
  @Test
  @EnabledIfEnvironmentVariable(named = "NODEOS", matches = ".+")
  void eachLineIsThatOfNodeos() throws Exception {
    var summaries = new ArrayList<String>();
    for (String name : chains()) {
      DeepMindStreams.Blocks blocks = blocksOf(name);
      Path own = Files.createDirectory(folder.resolve(name));
      List<String> expected = DeepMindStreams.ofNodeos(blocks, own.resolve("nodeos"));
      List<String> actual = DeepMindStreams.ofNyala(blocks, own);
      for (int i = 0; i < Math.min(expected.size(), actual.size()); i++) {
        assertThat(actual.get(i)).as("line %d of %s", i + 1, name).isEqualTo(expected.get(i));
      }
      assertThat(actual.size()).as("lines of %s", name).isEqualTo(expected.size());
      summaries.add(summary(name, expected));
      DurableFiles.deleteTree(own);
    }
    if (System.getenv("NYALA_UPDATE_DOCS") != null) {
      Files.write(RECORDED, summaries);
    }
  }

  private static String summary(String name, List<String> lines) {
    return name + " " + lines.size() + " " + Digest.of(Bytes.ofUtf8(String.join("\n", lines)));
  }

  private DeepMindStreams.Blocks blocksOf(String name) throws IOException {
    if (name.equals(FORKS)) {
      return new DeepMindStreams.Blocks(
          Recording.GENESIS, Recording.between(1, 1), Recording.withForks());
    }
    Cases.Recorded log = Cases.read(name, folder);
    List<String> probes = Files.readAllLines(folder.resolve("probes.jsonl"));
    JsonNode verdicts = Cases.expected(name).get("probes");
    var received = new ArrayList<SignedBlock>();
    for (int i = 0; i < probes.size(); i++) {
      JsonNode probe = JsonMapper.shared().readTree(probes.get(i));
      if (probe.has("block") && probe.get("after").asInt() == log.blocks().size()) {
        if (verdicts.get(i).get("code").asInt() != 0) {
          break;
        }
        received.add(SignedBlock.unpack(Bytes.fromHex(probe.get("block").asString())));
      }
    }
    return DeepMindStreams.Blocks.of(log.genesis(), log.blocks(), received);
  }
}
