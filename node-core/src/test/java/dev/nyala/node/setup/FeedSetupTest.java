package dev.nyala.node.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.feeds.Destination;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.elasticsearch.ElasticsearchSettings;
import dev.nyala.feeds.postgres.PostgresSettings;
import dev.nyala.feeds.record.Selection;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeedSetupTest {
  @TempDir Path folder;

  @Test
  void eachFeedHasItsOwnSelectionAndFolder() throws IOException {
    Files.writeString(folder.resolve("password"), "hunter2\r\n", StandardCharsets.UTF_16);
    List<FeedSettings> feeds =
        read(
            "--kafka-brokers=localhost:9092 --postgres-url=postgresql://me@localhost/chain --postgres-password-file=password --postgres-table=none --postgres-action=\"*\"");
    assertThat(feeds)
        .extracting(FeedSettings::folder)
        .containsExactly(folder.resolve("kafka"), folder.resolve("feeds/postgres"));
    assertThat(feeds)
        .extracting(FeedSettings::selection)
        .containsExactly(Selection.ALL, new Selection(Selection.ALL.actions(), List.of()));
    assertThat(((PostgresSettings) feeds.getLast().destination()).url().properties())
        .containsEntry("password", "hunter2");
    assertThat(feeds.toString()).doesNotContain("hunter2");
  }

  @Test
  void anApiKeyGoesIntoTheHeaderAsItIs() throws IOException {
    Files.writeString(folder.resolve("key"), "aWQ6a2V5==\n");
    Destination cluster =
        read("--elasticsearch-url=https://localhost:9200 --elasticsearch-api-key-file=key")
            .getFirst()
            .destination();
    assertThat(((ElasticsearchSettings) cluster).target().authorization())
        .contains("ApiKey aWQ6a2V5==");
  }

  @ParameterizedTest
  @CsvSource({
    "--kafka-brokers=localhost:9092 --kafka-action=eosio.token, Give kafka-action as CONTRACT:ACTION",
    "--postgres-url=postgresql://me:hunter2@localhost, Check postgres-url",
    "--elasticsearch-url=http://localhost --elasticsearch-api-key-file=secret, Check elasticsearch-api-key-file",
    "--elasticsearch-url=https://me:hunter2@localhost --elasticsearch-ca-file=secret, Check elasticsearch-ca-file",
    "--webhook-url=http://localhost/hunter2, Add webhook-action",
    "--webhook-url=http://localhost/hunter2 --webhook-action=*, name it with webhook-secret-file",
    "--webhook-url=http://localhost --webhook-action=* --webhook-secret-file=secret, Check webhook-secret-file",
    "--webhook-url=localhost/hunter2 --webhook-action=* --webhook-secret-file=secret, Check webhook-url"
  })
  void aMistakeNamesItsOptionAndNoSecret(String flags, String advice) throws IOException {
    Files.writeString(folder.resolve("secret"), "hunter2!");
    assertThatThrownBy(() -> read(flags))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(advice)
        .hasMessageNotContaining("hunter2");
  }

  private List<FeedSettings> read(String flags) {
    return FeedSetup.of(
        Settings.read(
            Stream.concat(
                    Stream.of("--data-dir=" + folder, "--config-dir=" + folder),
                    Stream.of(flags.split(" ", -1)))
                .toList()));
  }
}
