package dev.nyala.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.config.logging.LogConfig;
import dev.nyala.config.options.AppOptions;
import dev.nyala.config.options.HttpOptions;
import dev.nyala.config.options.ProducerOptions;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Project;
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
import org.junit.jupiter.params.provider.MethodSource;

class SettingsTest {
  private static final String KEY = "5KQwrPbwdL6PhXujxW37FSSQZ1JiwsST4cqQzDeyXtP79zkvFD3";
  private static final String PROVIDER =
      "EOS6MRyAjQq8ud7hVNYcfnVPJqcVpscN5So8BhtHuGYqET5GDW5CV=KEY:" + KEY;
  private static final String PLAIN =
      """
      plugin = eosio::chain_api_plugin
      http-server-address = 127.0.0.1:9000
      enable-stale-production = true
      http-validate-host = false
      producer-name = alice
      producer-name = bob
      agent-name = my node
      """;

  @TempDir Path folder;

  private Settings read(byte[] ini, String... flags) throws IOException {
    Files.write(folder.resolve("config.ini"), ini);
    return Settings.read(
        Stream.concat(Stream.of("--config-dir", folder.toString()), Stream.of(flags)).toList());
  }

  private Settings read(String ini, String... flags) throws IOException {
    return read(ini.getBytes(UTF_8), flags);
  }

  static Stream<byte[]> spellings() {
    return Stream.concat(
        Stream.of(
                PLAIN.replace("\n", "\r\n"),
                PLAIN.replace("\n", "\r"),
                "\ufeff" + PLAIN,
                PLAIN.strip(),
                PLAIN.replace(" = ", "="),
                PLAIN.replace(" = ", "\t=\u00a0 ").indent(3),
                PLAIN.replaceAll("= (.*)", "= \"$1\""),
                PLAIN.replaceAll("= (.*)", "= '$1' # why"),
                PLAIN.replace("\n", "  # why\n"),
                "; note\n# note\n\n" + PLAIN,
                PLAIN.replace("true", "yes").replace("false", "no"),
                PLAIN.replace("true", "ON").replace("false", "Off"),
                PLAIN.replace("true", "1").replace("false", "0"))
            .map(text -> text.getBytes(UTF_8)),
        Stream.of(
            PLAIN.getBytes(StandardCharsets.UTF_16),
            ("\ufeff" + PLAIN).getBytes(StandardCharsets.UTF_16LE)));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void aFileMeansTheSameHoweverItWasSaved(byte[] saved) throws IOException {
    assertThat(read(saved).describe())
        .contains("agent-name = my node\n")
        .isEqualTo(read(PLAIN).describe());
  }

  @Test
  void aFlagOverridesTheFileAndListsAddUp() throws IOException {
    Settings settings = read(PLAIN, "--http-server-address=127.0.0.1:1", "-p", "carol");
    assertThat(settings.get(HttpOptions.SERVER_ADDRESS)).isEqualTo("127.0.0.1:1");
    assertThat(settings.get(ProducerOptions.PRODUCER_NAME))
        .containsExactly(Name.of("carol"), Name.of("alice"), Name.of("bob"));
  }

  @Test
  void shortFlagsMayBeJoined() throws IOException {
    Settings settings = read("", "-epeosio");
    assertThat(settings.get(ProducerOptions.STALE_PRODUCTION)).isTrue();
    assertThat(settings.get(ProducerOptions.PRODUCER_NAME)).containsExactly(Name.of("eosio"));
  }

  @Test
  void everyMistakeIsReportedWithItsLineAndTheNearestName() {
    assertThatThrownBy(
            () ->
                read(
                    """
                max-client = 3

                http-threads = many
                plugin = eosio::chain_ap_plugin
                producer-name = <your name>
                stray words
                """,
                    "--htp-alias",
                    "x"))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll(
            "config.ini line 1",
            "max-clients?",
            "line 3: http-threads expects a whole number",
            "eosio::chain_api_plugin?",
            "line 5",
            "placeholder",
            "line 6",
            "http-alias?");
  }

  @Test
  void aPlaceholderIsNamedWhereverItStands() {
    assertThatThrownBy(
            () -> read("p2p-peer-address = host:<port>\nsignature-provider = YOUR_KEY=KEY:" + KEY))
        .hasMessageContainingAll("line 1", "placeholder <port>", "line 2", "placeholder YOUR_KEY")
        .hasMessageNotContaining(KEY);
  }

  @ParameterizedTest
  @CsvSource({
    "trace-history = true, plugin = eosio::state_history_plugin",
    "chain-state-history = true, plugin = eosio::state_history_plugin",
    "trace-no-abis = true, plugin = eosio::trace_api_plugin",
    "filter-on = *, plugin = eosio::history_plugin",
    "unix-socket-path = api.sock, plugin = eosio::http_plugin",
    "postgres-schema = eos, postgres-url = postgresql://127.0.0.1/chain",
    "zmq-sender-bind = tcp://*:5557, plugin = eosio::zmq_plugin",
    "kafka-follow-head = true, kafka-brokers = 127.0.0.1:9092"
  })
  void anOptionOfAPartThatIsOffNamesWhatItLacks(String option, String needed) throws IOException {
    assertThat(read(option + "\n").warnings())
        .singleElement()
        .asString()
        .contains(option.split(" ", -1)[0], "no effect without " + needed.split(" ", -1)[0]);
    assertThat(read(option + "\n" + needed + "\n").warnings()).isEmpty();
    assertThat(read("trace-history = false\n").warnings()).isEmpty();
  }

  @Test
  void removedAndMeaninglessOptionsOnlyWarn() throws IOException {
    assertThat(read("reversible-blocks-db-size-mb = 340\nwasm-runtime = eos-vm-jit\n").warnings())
        .satisfiesExactly(
            removed -> assertThat(removed).contains("line 1", "removed"),
            inert -> assertThat(inert).contains("line 2", "no effect"));
  }

  @Test
  void privateKeysAreNeverShown() throws IOException {
    assertThat(read("signature-provider = " + PROVIDER).describe())
        .contains("signature-provider")
        .doesNotContain(KEY);
    for (String mistake :
        List.of(
            "signature-provider = x" + PROVIDER,
            "producer-name = " + KEY,
            PROVIDER,
            KEY + " = 1",
            KEY)) {
      assertThatThrownBy(() -> read(mistake))
          .hasMessageContaining("line 1")
          .hasMessageNotContaining(KEY.substring(0, 20));
    }
  }

  @Test
  void theDefaultConfigurationChangesNothing() throws IOException {
    assertThat(read(Manual.defaultConfig()).describe()).isEqualTo(read("").describe());
  }

  @Test
  void aLoggerThatWritesToNoKnownAppenderIsReported() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("logging.json"),
            "{'loggers':[{'name':'default','appenders':['sterr']}]}".replace('\'', '"'));
    assertThat(LogConfig.read(file).warnings()).singleElement().asString().contains("'sterr'");
  }

  @ParameterizedTest
  @CsvSource({"debug, true, - dm.log", "all, true, - dm.log", "info, true, ''", "debug, false, ''"})
  void theDeepMindLoggerWritesToItsDmlogAppendersAtTheLevelDebug(
      String level, boolean isEnabled, String files) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("logging.json"),
            """
            {"appenders": [{"name": "a", "type": "dmlog"}, {"name": "b", "type": "dmlog", "args": {"file": "dm.log"}},
                           {"name": "unused", "type": "dmlog", "args": {"file": "other.log"}}],
             "loggers": [{"name": "deep-mind", "level": "%s", "enabled": %s, "appenders": ["a", "b"]}]}
            """
                .formatted(level, isEnabled));
    assertThat(String.join(" ", LogConfig.read(file).deepMindFiles())).isEqualTo(files);
  }

  @Test
  void aNamedFileMustExist() {
    assertThatThrownBy(() -> read("", "--" + AppOptions.CONFIG.name(), "other.ini"))
        .hasMessageContaining("other.ini does not exist");
  }

  @Test
  void theReferencePageIsGeneratedFromTheDeclarations() throws IOException {
    Project.assertGenerated("docs/options.md", Manual.referencePage());
  }
}
