package dev.nyala.node.setup;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.logging.LogConfig;
import dev.nyala.config.options.AppOptions;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.ProducerOptions;
import dev.nyala.config.options.StorageOptions;
import dev.nyala.httpapi.server.HttpSettings;
import dev.nyala.p2p.NetSettings;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.genesis.Genesis;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All that the options decide, checked. Making it reads the genesis, logging and feature files, and
 * changes nothing.
 */
public record NodeSetup(
    Settings settings,
    LogConfig logging,
    Optional<Genesis> genesis,
    FeatureCatalog features,
    ChainSettings chain,
    Optional<LogLayout> blockLog,
    ProductionSetup production,
    NetSettings net,
    HistorySetup history,
    Optional<HttpSettings> http) {
  /** Throws {@link ConfigException} with every contradiction, and each file's first mistake. */
  public static NodeSetup of(Settings settings) {
    var mistakes = new ArrayList<>(OptionConflicts.in(settings));
    LogConfig logging = noting(mistakes, () -> logging(settings), LogConfig.DEFAULT);
    Optional<Genesis> genesis = noting(mistakes, () -> GenesisSetup.of(settings), Optional.empty());
    FeatureCatalog features = noting(mistakes, () -> features(settings), FeatureCatalog.DEFAULT);
    if (!mistakes.isEmpty()) {
      throw new ConfigException(mistakes);
    }
    ProductionSetup production = ProductionSetup.of(settings);
    return new NodeSetup(
        settings,
        logging,
        genesis,
        features,
        chain(settings),
        blockLog(settings),
        production,
        NetSetup.of(settings, production.producer()),
        HistorySetup.of(settings),
        HttpSetup.of(settings));
  }

  private static <T> T noting(List<String> mistakes, Supplier<T> reading, T ifMistaken) {
    try {
      return reading.get();
    } catch (ConfigException mistake) {
      mistakes.add(String.valueOf(mistake.getMessage()));
      return ifMistaken;
    }
  }

  private static FeatureCatalog features(Settings settings) {
    return FeatureFiles.read(
        settings,
        settings.get(ChainOptions.OFFER_KEY_VALUE_TABLES)
            ? FeatureCatalog.DEFAULT.withKeyValueTables()
            : FeatureCatalog.DEFAULT);
  }

  public static LogConfig logging(Settings settings) {
    settings.requireIfNamed(AppOptions.LOGCONF);
    Path file = settings.configDir().resolve(settings.get(AppOptions.LOGCONF));
    return Files.exists(file) ? LogConfig.read(file) : LogConfig.DEFAULT;
  }

  /** Whether a flag asks for the state to be deleted and made anew. */
  public static boolean rebuildsState(Settings settings) {
    return Stream.of(ChainOptions.REPLAY, ChainOptions.HARD_REPLAY, ChainOptions.DELETE_ALL_BLOCKS)
        .anyMatch(settings::get);
  }

  static boolean isProducer(Settings settings) {
    return !settings.get(ProducerOptions.PRODUCER_NAME).isEmpty();
  }

  static boolean takesTransactions(Settings settings) {
    return !settings.get(ChainOptions.READ_MODE).equals("read-only");
  }

  public boolean takesApiTransactions() {
    return takesTransactions(settings) && settings.get(ChainOptions.API_ACCEPT_TRANSACTIONS);
  }

  public int voteThreads() {
    return voteThreads(settings);
  }

  private static int voteThreads(Settings settings) {
    // As in nodeos, a producer counts votes even if it is given no threads for them.
    return settings
        .get(ChainOptions.VOTE_THREADS)
        .filter(count -> count > 0)
        .orElse(isProducer(settings) ? 4L : 0L)
        .intValue();
  }

  public int readOnlyThreads() {
    return settings
        .get(ProducerOptions.READ_ONLY_THREADS)
        .orElse(isProducer(settings) ? 0L : 3L)
        .intValue();
  }

  private static ChainSettings chain(Settings settings) {
    ReadMode mode =
        switch (settings.get(ChainOptions.READ_MODE)) {
          case "speculative" -> ReadMode.SPECULATIVE;
          case "irreversible" -> ReadMode.IRREVERSIBLE;
          default -> ReadMode.HEAD;
        };
    long terminateAt = settings.get(ChainOptions.TERMINATE_AT_BLOCK);
    return new ChainSettings(
        mode,
        settings.get(ChainOptions.VALIDATION_MODE).equals("light"),
        Set.copyOf(settings.get(ChainOptions.TRUSTED_PRODUCER)),
        settings.get(ChainOptions.CHECKPOINT).stream()
            .distinct()
            .collect(Collectors.toUnmodifiableMap(Digest::blockNum, id -> id)),
        voteThreads(settings) > 0,
        settings.get(ChainOptions.CONTRACTS_CONSOLE),
        terminateAt == 0 ? ChainSettings.NO_BLOCK_LIMIT : terminateAt);
  }

  static boolean splitsBlockLog(Settings settings) {
    return Stream.of(
            StorageOptions.BLOCKS_LOG_STRIDE,
            StorageOptions.MAX_RETAINED_BLOCK_FILES,
            StorageOptions.BLOCKS_RETAINED_DIR,
            StorageOptions.BLOCKS_ARCHIVE_DIR)
        .anyMatch(settings::isGiven);
  }

  public static Optional<LogLayout> blockLog(Settings settings) {
    if (!splitsBlockLog(settings)) {
      Optional<Long> retained = settings.get(StorageOptions.BLOCK_LOG_RETAIN_BLOCKS);
      return retained.isEmpty()
          ? Optional.of(new LogLayout.Single())
          : retained.filter(count -> count > 0).map(LogLayout.Pruned::new);
    }
    Path folder = settings.inDataDir(StorageOptions.BLOCKS_DIR);
    String archive = settings.get(StorageOptions.BLOCKS_ARCHIVE_DIR).orElse("archive");
    return Optional.of(
        new LogLayout.Split(
            settings.get(StorageOptions.BLOCKS_LOG_STRIDE).orElse(0xffff_ffffL),
            settings.get(StorageOptions.MAX_RETAINED_BLOCK_FILES).orElse(Long.MAX_VALUE),
            folder.resolve(settings.get(StorageOptions.BLOCKS_RETAINED_DIR).orElse("")),
            archive.isEmpty() ? null : folder.resolve(archive)));
  }
}
