package dev.nyala.node.dev;

import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.transactions.PoolSettings;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.logging.LogConfig;
import dev.nyala.config.options.AppOptions;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.FailoverOptions;
import dev.nyala.config.options.HistoryOptions;
import dev.nyala.config.options.NetOptions;
import dev.nyala.config.options.Option;
import dev.nyala.config.options.ProducerOptions;
import dev.nyala.config.options.StorageOptions;
import dev.nyala.httpapi.server.HttpSettings;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.setup.ProductionSetup;
import dev.nyala.protocol.SystemNames;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A development chain's options: its own defaults, under whichever of nodeos's flags the user adds.
 */
final class DevSetup {
  private static final String CONFIG =
      """
      # The defaults of `nyala dev`, written at each start. Flags override them.
      producer-name = eosio
      plugin = eosio::chain_api_plugin
      plugin = eosio::producer_api_plugin
      plugin = eosio::net_api_plugin
      plugin = eosio::db_size_api_plugin
      plugin = eosio::prometheus_plugin
      plugin = eosio::history_api_plugin
      plugin = eosio::trace_api_plugin
      plugin = eosio::state_history_plugin
      filter-on = *
      history-search = true
      trace-no-abis = true
      trace-history = true
      trace-history-debug-mode = true
      chain-state-history = true
      finality-data-history = true
      contracts-console = true
      execution-threads = 1
      enable-account-queries = true
      transaction-finality-status-max-storage-size-gb = 1
      status-page = true
      offer-key-value-tables = true
      p2p-listen-endpoint =
      access-control-allow-origin = *
      access-control-allow-headers = *
      verbose-http-errors = true
      max-body-size = 20000000
      abi-serializer-max-time-ms = 2000
      http-max-response-time-ms = 2000
      disable-subjective-api-billing = true
      disable-subjective-p2p-billing = true
      resource-monitor-not-shutdown-on-threshold-exceeded = true
      """;

  /** What copies the whole state, which a fork does not have. */
  private static final String UNLESS_FORKED =
      """
      past-state-blocks = -1
      past-state-by-action = true
      light-api = dev
      """;

  private static final List<Option<?>> REFUSED_IF_FORKED =
      List.of(
          HistoryOptions.PAST_STATE_BLOCKS,
          HistoryOptions.LIGHT_API,
          ChainOptions.INTEGRITY_HASH_ON_START,
          ChainOptions.INTEGRITY_HASH_ON_STOP);

  /** They would reach real peers or another node's files, or leave a revert without its blocks. */
  private static final List<Option<?>> REFUSED =
      List.of(
          NetOptions.PEER_ADDRESS,
          NetOptions.AUTO_BP_PEER,
          NetOptions.BP_GOSSIP_ENDPOINT,
          ChainOptions.GENESIS_JSON,
          ChainOptions.READ_MODE,
          ChainOptions.DEEP_MIND,
          ChainOptions.REPLAY,
          ChainOptions.HARD_REPLAY,
          ChainOptions.DELETE_ALL_BLOCKS,
          ChainOptions.TERMINATE_AT_BLOCK,
          ChainOptions.FORCE_ALL_CHECKS,
          ChainOptions.DISABLE_REPLAY_OPTS,
          ProducerOptions.SIGNATURE_PROVIDER,
          FailoverOptions.MEMBER,
          StorageOptions.BLOCKS_DIR,
          StorageOptions.STATE_DIR,
          StorageOptions.BLOCK_LOG_RETAIN_BLOCKS,
          StorageOptions.BLOCKS_LOG_STRIDE,
          StorageOptions.MAX_RETAINED_BLOCK_FILES,
          StorageOptions.BLOCKS_RETAINED_DIR,
          StorageOptions.BLOCKS_ARCHIVE_DIR,
          HistoryOptions.STATE_HISTORY_DIR,
          HistoryOptions.STATE_HISTORY_STRIDE,
          HistoryOptions.MAX_RETAINED_HISTORY_FILES,
          HistoryOptions.STATE_HISTORY_RETAINED_DIR,
          HistoryOptions.STATE_HISTORY_ARCHIVE_DIR,
          HistoryOptions.STATE_HISTORY_RETAIN_BLOCKS,
          HistoryOptions.TRACE_DIR,
          HistoryOptions.HISTORY_DIR);

  /** Each transaction is printed instead of each block. */
  private static final LogConfig QUIET =
      new LogConfig(
          LogConfig.DEFAULT.outputs(),
          List.of(
              new LogConfig.Route(
                  "default", ch.qos.logback.classic.Level.WARN, false, List.of("stderr"))),
          List.of(),
          List.of());

  private DevSetup() {}

  static String config(boolean forksUrl) {
    return forksUrl ? CONFIG : CONFIG + UNLESS_FORKED;
  }

  static NodeSetup of(DevFolder folder, List<String> flags, boolean impersonates) {
    Settings settings =
        Settings.read(
            Stream.concat(
                    Stream.of(
                        "--data-dir=" + folder.path(),
                        "--config-dir=" + folder.path(),
                        "--config=" + folder.configFile()),
                    flags.stream())
                .toList());
    List<String> mistakes =
        Stream.concat(
                REFUSED.stream(), folder.isFromUrl() ? REFUSED_IF_FORKED.stream() : Stream.empty())
            .filter(settings::isGiven)
            .map(
                option ->
                    "A development chain does not take --"
                        + option.name()
                        + ". Leave it out, or run an ordinary node.")
            .toList();
    if (!mistakes.isEmpty()) {
      throw new ConfigException(mistakes);
    }

    NodeSetup setup = NodeSetup.of(settings);
    if (setup.http().filter(http -> !http.listeners().isEmpty()).isEmpty()) {
      throw new ConfigException(
          "A development chain needs an address. Give --http-server-address one.");
    }
    return new NodeSetup(
        settings,
        settings.isGiven(AppOptions.LOGCONF) ? setup.logging() : QUIET,
        setup.genesis(),
        setup.features(),
        trustingItself(setup.chain()),
        setup.blockLog(),
        withKeys(setup.production(), impersonates),
        setup.net(),
        setup.history(),
        // Any page may use the chain, by default. That must not let any page steer the node.
        setup.http().map(HttpSettings::trustingOnlyByName));
  }

  /** A restart has to take back blocks whose transactions nobody signed. */
  private static ChainSettings trustingItself(ChainSettings chain) {
    return new ChainSettings(
        chain.readMode(),
        chain.lightValidation(),
        Set.of(SystemNames.EOSIO),
        chain.requiredIds(),
        chain.tracksVotes(),
        chain.console(),
        chain.terminateAt());
  }

  private static ProductionSetup withKeys(ProductionSetup production, boolean impersonates) {
    PoolSettings pool = production.pool();
    return new ProductionSetup(
        production.producer(),
        production.options(),
        new PoolSettings(
            pool.maxQueuedBytes(),
            pool.keepsApplied(),
            pool.signatureBillPercent(),
            pool.maxSignatureSize(),
            pool.minCpuLeft(),
            pool.minNetLeft(),
            impersonates ? SignatureCheck.SKIPPED : SignatureCheck.REQUIRED,
            pool.billing()),
        List.of(DevKeys.FINALIZER),
        List.of(),
        Optional.empty());
  }
}
