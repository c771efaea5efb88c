package dev.nyala.node.setup;

import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.TextFiles;
import dev.nyala.config.options.ElasticsearchOptions;
import dev.nyala.config.options.HistoryOptions;
import dev.nyala.config.options.KafkaOptions;
import dev.nyala.config.options.Option;
import dev.nyala.config.options.Plugin;
import dev.nyala.config.options.PostgresOptions;
import dev.nyala.config.options.WebhookOptions;
import dev.nyala.config.options.ZmqOptions;
import dev.nyala.feeds.Destination;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.elasticsearch.ElasticsearchSettings;
import dev.nyala.feeds.http.HttpTarget;
import dev.nyala.feeds.kafka.KafkaSettings;
import dev.nyala.feeds.postgres.PostgresSettings;
import dev.nyala.feeds.postgres.PostgresUrl;
import dev.nyala.feeds.record.Selection;
import dev.nyala.feeds.webhook.Signer;
import dev.nyala.feeds.webhook.WebhookSettings;
import dev.nyala.feeds.zeromq.ZmqSettings;
import dev.nyala.platform.files.UnicodeText;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The feeds that the options ask for, checked. Making them reads the files that they name, and
 * connects to nothing.
 */
final class FeedSetup {
  private final Settings settings;

  private FeedSetup(Settings settings) {
    this.settings = settings;
  }

  static List<FeedSettings> of(Settings settings) {
    var setup = new FeedSetup(settings);
    return Stream.of(
            settings.get(KafkaOptions.BROKERS).map(setup::kafka),
            settings.get(PostgresOptions.URL).map(setup::postgres),
            settings.get(ElasticsearchOptions.URL).map(setup::elasticsearch),
            settings.get(WebhookOptions.URL).map(setup::webhook),
            Optional.of(settings.get(ZmqOptions.SENDER_BIND))
                .filter(endpoint -> settings.has(Plugin.ZMQ) && !endpoint.isEmpty())
                .map(setup::zmq))
        .flatMap(Optional::stream)
        .toList();
  }

  private FeedSettings kafka(String brokers) {
    return new FeedSettings(
        new KafkaSettings(
            brokers,
            settings.get(KafkaOptions.TOPIC_PREFIX),
            settings.integer(KafkaOptions.PARTITIONS),
            file(KafkaOptions.CLIENT_CONFIG).map(FeedSetup::readProperties).orElse(Map.of())),
        new Selection(actions(KafkaOptions.ACTIONS), tables(KafkaOptions.TABLES)),
        settings.get(KafkaOptions.FOLLOW_HEAD),
        settings.get(KafkaOptions.START_BLOCK),
        settings.inDataDir(KafkaOptions.DIR));
  }

  private FeedSettings postgres(String text) {
    PostgresUrl url = checked(PostgresOptions.URL, () -> PostgresUrl.parse(text));
    return inOwnFolder(
        new PostgresSettings(
            file(PostgresOptions.PASSWORD_FILE)
                .map(SecretFiles::read)
                .map(url::withPassword)
                .orElse(url),
            settings.get(PostgresOptions.SCHEMA)),
        new Selection(actions(PostgresOptions.ACTIONS), tables(PostgresOptions.TABLES)),
        settings.get(PostgresOptions.FOLLOW_HEAD),
        PostgresOptions.START_BLOCK);
  }

  private FeedSettings elasticsearch(String url) {
    HttpTarget target = target(ElasticsearchOptions.URL, url, ElasticsearchOptions.CA_FILE);
    Optional<String> apiKey = file(ElasticsearchOptions.API_KEY_FILE).map(SecretFiles::read);
    if (apiKey.filter(key -> !key.matches("[A-Za-z0-9+/_=-]+")).isPresent()) {
      throw new ConfigException(
          "Check elasticsearch-api-key-file: it must hold what Elasticsearch gave as the key's field encoded, and nothing else.");
    }
    return inOwnFolder(
        new ElasticsearchSettings(
            apiKey.map(key -> target.authorizedBy("ApiKey " + key)).orElse(target),
            settings.get(ElasticsearchOptions.INDEX_PREFIX)),
        new Selection(actions(ElasticsearchOptions.ACTIONS), List.of()),
        settings.get(ElasticsearchOptions.FOLLOW_HEAD),
        ElasticsearchOptions.START_BLOCK);
  }

  private FeedSettings webhook(String url) {
    var selection = new Selection(actions(WebhookOptions.ACTIONS), List.of());
    if (selection.actions().isEmpty()) {
      throw new ConfigException(
          "A webhook posts only the actions that you choose. Add webhook-action, such as eosio.token:transfer.");
    }
    String secrets =
        file(WebhookOptions.SECRET_FILE)
            .map(SecretFiles::read)
            .orElseThrow(
                () ->
                    new ConfigException(
                        "A webhook's messages are signed. Put the output of openssl rand -base64 32 in a file, and name it with webhook-secret-file."));
    return inOwnFolder(
        new WebhookSettings(
            target(WebhookOptions.URL, url, WebhookOptions.CA_FILE),
            checked(WebhookOptions.SECRET_FILE, () -> new Signer(secrets))),
        selection,
        settings.get(WebhookOptions.FOLLOW_HEAD),
        WebhookOptions.START_BLOCK);
  }

  /** It makes its own messages of each block, and so selects no records. */
  private FeedSettings zmq(String endpoint) {
    long maxResendBlocks =
        settings
            .get(HistoryOptions.STATE_HISTORY_RETAIN_BLOCKS)
            .map(retained -> retained / 2)
            .orElse(Long.MAX_VALUE);
    return inOwnFolder(
        new ZmqSettings(
            endpoint,
            Set.copyOf(settings.get(ZmqOptions.WHITELIST)),
            settings.get(ZmqOptions.RESEND_MESSAGES),
            maxResendBlocks),
        Selection.NONE,
        true,
        ZmqOptions.START_BLOCK);
  }

  private HttpTarget target(Option<?> option, String url, Option<Optional<String>> authorities) {
    HttpTarget target = checked(option, () -> HttpTarget.parse(url));
    return file(authorities)
        .map(
            file ->
                checked(
                    authorities, () -> target.trusting(UnicodeText.decode(TextFiles.read(file)))))
        .orElse(target);
  }

  private FeedSettings inOwnFolder(
      Destination destination, Selection selection, boolean followsHead, Option<Long> startBlock) {
    return new FeedSettings(
        destination,
        selection,
        followsHead,
        settings.get(startBlock),
        HistorySetup.feedsFolder(settings).resolve(destination.name()));
  }

  /** The feeds' refusals give a reason, and never the value, which may be a secret. */
  private static <T> T checked(Option<?> option, Supplier<T> parse) {
    try {
      return parse.get();
    } catch (IllegalArgumentException refusal) {
      throw new ConfigException("Check " + option.name() + ": " + refusal.getMessage() + ".");
    }
  }

  private Optional<Path> file(Option<Optional<String>> option) {
    return settings.get(option).map(settings.configDir()::resolve);
  }

  private List<Selection.ActionPattern> actions(Option<List<String>> option) {
    return patterns(
        option, Selection.ActionPattern::parse, "CONTRACT:ACTION or CONTRACT:ACTION:RECEIVER");
  }

  private List<Selection.TablePattern> tables(Option<List<String>> option) {
    return patterns(option, Selection.TablePattern::parse, "CONTRACT:TABLE");
  }

  /** A config file may leave a star in quotes. */
  private <T> List<T> patterns(
      Option<List<String>> option, Function<String, Optional<T>> parse, String form) {
    return settings.get(option).stream()
        .map(text -> text.replace("\"", ""))
        .filter(text -> !text.equals("none"))
        .map(
            text ->
                parse
                    .apply(text)
                    .orElseThrow(
                        () ->
                            new ConfigException(
                                "Give %s as %s, with * for any name, or as * or none; not as '%s'."
                                    .formatted(option.name(), form, text))))
        .toList();
  }

  private static Map<String, String> readProperties(Path file) {
    var properties = new Properties();
    try {
      properties.load(new StringReader(UnicodeText.decode(TextFiles.read(file))));
    } catch (IOException | IllegalArgumentException _) {
      throw new ConfigException(
          file + " is not a Java properties file. Check kafka-client-config.");
    }
    return properties.stringPropertyNames().stream()
        .collect(Collectors.toUnmodifiableMap(name -> name, properties::getProperty));
  }
}
