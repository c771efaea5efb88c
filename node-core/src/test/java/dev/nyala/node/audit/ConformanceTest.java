package dev.nyala.node.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.Cases;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.ChainDialect;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class ConformanceTest {
  /** Lower codes are errors of nodeos's libraries, for which any refusal will do. */
  private static final int FIRST_CHAIN_ERROR = 3_000_000;

  private static final ExecutionServices SERVICES = StandardServices.create();
  private static final int THREADS = 4;

  @TempDir Path folder;

  static List<String> cases() {
    return Cases.names();
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theAuditAgreesWithNodeos(String name) throws IOException {
    JsonNode expected = Cases.expected(name);
    JsonNode actual =
        JsonMapper.shared()
            .readTree(
                Audit.of(Cases.write(name, folder), SERVICES, ChainDialect.STOCK, THREADS)
                    .toString());
    assertThat(actual.get("message")).isNull();
    assertThat(actual.get("probes")).hasSameSizeAs(expected.get("probes"));
    for (int i = 0; i < expected.get("probes").size(); i++) {
      assertSameVerdict(i + 1, actual.get("probes").get(i), expected.get("probes").get(i));
    }
    for (String field :
        List.of(
            "head_block_num",
            "head_block_id",
            "last_irreversible_block_num",
            "integrity_hash",
            "console")) {
      assertThat(actual.get(field)).as(field).isEqualTo(expected.get(field));
    }
  }

  private static void assertSameVerdict(int line, JsonNode actual, JsonNode expected) {
    int code = expected.get("code").asInt();
    if (expected.has("accepted") && code >= FIRST_CHAIN_ERROR) {
      assertThat(actual.get("code").asInt()).as("probe %d", line).isEqualTo(code);
    }
    assertThat(actual.get("code").asInt() != 0)
        .as("probe %d is refused", line)
        .isEqualTo(code != 0);
    for (String field : List.of("accepted", "head_block_id", "last_irreversible_block_num")) {
      assertThat(actual.get(field))
          .as("%s of probe %d", field, line)
          .isEqualTo(expected.get(field));
    }
  }

  @Test
  void aCutLogIsReportedWithItsFileOffsetAndBlock() throws IOException {
    Path log = Cases.write("rules.empty-blocks", folder).resolve("blocks.log");
    byte[] whole = Files.readAllBytes(log);
    Files.write(log, Arrays.copyOf(whole, whole.length - 20));
    JsonNode result = Audit.of(folder, SERVICES, ChainDialect.STOCK, THREADS);
    assertThat(result.get("failed_block_num").asInt()).isEqualTo(21);
    assertThat(result.get("message").asString())
        .contains(log.toString(), "ends inside block 21", "offset");
  }

  @Test
  void aBlockWithAForgedSignatureFailsTheAudit() throws IOException {
    Path log = Cases.write("rules.empty-blocks", folder).resolve("blocks.log");
    byte[] content = Files.readAllBytes(log);
    content[content.length - 50] ^= 1;
    Files.write(log, content);
    long offset =
        ByteBuffer.wrap(content).order(ByteOrder.LITTLE_ENDIAN).getLong(content.length - 8);
    JsonNode result = Audit.of(folder, SERVICES, ChainDialect.STOCK, THREADS);
    assertThat(result.get("failed_block_num").asInt()).isEqualTo(21);
    assertThat(result.get("message").asString())
        .contains(log.toString(), "block 21, at offset " + offset + " ");
  }
}
