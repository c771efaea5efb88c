package dev.nyala.node.setup;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.TextFiles;
import dev.nyala.config.options.HistoryOptions;
import dev.nyala.config.options.Option;
import dev.nyala.config.options.Plugin;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.statehistory.actions.ActionFilter;
import dev.nyala.statehistory.ship.HistorySettings;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.trace.TraceSettings;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What the options say about history, checked. Making it reads the files that they name, and
 * changes nothing.
 */
public record HistorySetup(
    Optional<HistorySettings> logs,
    List<SocketAddress> shipAddresses,
    Optional<TraceSettings> traces,
    Optional<ActionFilter> actions,
    List<FeedSettings> feeds) {
  /** Fewer could leave a fork without the block that it starts from. */
  private static final long MIN_RETAINED_BLOCKS = 1_000;

  private static final long DEFAULT_STRIDE = 1_000_000;

  /** The operator chose these ABIs, so nodeos gives them all the time they need. */
  private static final Duration TRACE_ABI_TIME = Duration.ofSeconds(10);

  static HistorySetup of(Settings settings) {
    requireFor(
        settings,
        HistoryOptions.HISTORY_SEARCH,
        settings.has(Plugin.HISTORY_API),
        "plugin = eosio::history_api_plugin");
    requireFor(
        settings,
        HistoryOptions.PAST_STATE_BY_ACTION,
        settings.get(HistoryOptions.PAST_STATE_BLOCKS).isPresent(),
        "past-state-blocks");
    boolean serves = settings.has(Plugin.STATE_HISTORY);

    List<FeedSettings> feeds = FeedSetup.of(settings);
    return new HistorySetup(
        serves || !feeds.isEmpty()
            ? Optional.of(logs(settings, !feeds.isEmpty()))
            : Optional.empty(),
        serves ? shipAddresses(settings) : List.of(),
        settings.has(Plugin.TRACE_API) ? Optional.of(traces(settings)) : Optional.empty(),
        settings.has(Plugin.HISTORY)
            ? Optional.of(
                new ActionFilter(
                    patterns(settings, HistoryOptions.FILTER_ON),
                    patterns(settings, HistoryOptions.FILTER_OUT)))
            : Optional.empty(),
        feeds);
  }

  private static void requireFor(
      Settings settings, Option<Boolean> flag, boolean isMet, String needed) {
    if (settings.get(flag) && !isMet) {
      throw new ConfigException(
          flag.name() + " needs " + needed + ". Change the options, or leave it out.");
    }
  }

  private static HistorySettings logs(Settings settings, boolean hasFeeds) {
    Set<LogKind> logs = EnumSet.noneOf(LogKind.class);
    if (settings.has(Plugin.STATE_HISTORY)) {
      logs.addAll(
          Stream.of(LogKind.values()).filter(kind -> settings.get(switchOf(kind))).toList());
    }
    if (hasFeeds) {
      logs.addAll(List.of(LogKind.TRACES, LogKind.DELTAS));
    }
    Path folder = settings.inDataDir(HistoryOptions.STATE_HISTORY_DIR);
    return new HistorySettings(
        folder,
        layout(settings, folder),
        logs,
        settings.get(HistoryOptions.TRACE_HISTORY_DEBUG_MODE));
  }

  private static Option<Boolean> switchOf(LogKind kind) {
    return switch (kind) {
      case TRACES -> HistoryOptions.TRACE_HISTORY;
      case DELTAS -> HistoryOptions.CHAIN_STATE_HISTORY;
      case FINALITY -> HistoryOptions.FINALITY_DATA_HISTORY;
    };
  }

  private static LogLayout layout(Settings settings, Path folder) {
    boolean isSplit =
        Stream.of(
                HistoryOptions.STATE_HISTORY_RETAINED_DIR,
                HistoryOptions.STATE_HISTORY_ARCHIVE_DIR,
                HistoryOptions.STATE_HISTORY_STRIDE,
                HistoryOptions.MAX_RETAINED_HISTORY_FILES)
            .anyMatch(settings::isGiven);
    Optional<Long> retained = settings.get(HistoryOptions.STATE_HISTORY_RETAIN_BLOCKS);
    if (retained.isPresent()) {
      if (isSplit) {
        throw new ConfigException(
            "State history is pruned or split, not both. Remove state-history-log-retain-blocks, or"
                + " the options for splitting.");
      }
      if (retained.get() < MIN_RETAINED_BLOCKS) {
        throw new ConfigException(
            "The logs must outlast a fork. Set state-history-log-retain-blocks to "
                + MIN_RETAINED_BLOCKS
                + " or more.");
      }
      return new LogLayout.Pruned(retained.get());
    }
    if (!isSplit) {
      return new LogLayout.Single();
    }
    String archive = settings.get(HistoryOptions.STATE_HISTORY_ARCHIVE_DIR).orElse("archive");
    return new LogLayout.Split(
        settings.get(HistoryOptions.STATE_HISTORY_STRIDE).orElse(DEFAULT_STRIDE),
        settings.get(HistoryOptions.MAX_RETAINED_HISTORY_FILES).orElse(Long.MAX_VALUE),
        folder.resolve(settings.get(HistoryOptions.STATE_HISTORY_RETAINED_DIR).orElse("retained")),
        archive.isEmpty() ? null : folder.resolve(archive));
  }

  private static List<SocketAddress> shipAddresses(Settings settings) {
    var addresses = new ArrayList<SocketAddress>();
    String endpoint = settings.get(HistoryOptions.STATE_HISTORY_ENDPOINT);
    if (!endpoint.isEmpty()) {
      addresses.add(
          Endpoint.parse(endpoint)
              .orElseThrow(
                  () ->
                      new ConfigException(
                          "Give state-history-endpoint as host:port, not '" + endpoint + "'."))
              .resolve());
    }
    settings
        .get(HistoryOptions.STATE_HISTORY_UNIX_SOCKET)
        .filter(path -> !path.isEmpty())
        .ifPresent(
            path -> addresses.add(UnixDomainSocketAddress.of(settings.dataDir().resolve(path))));
    return addresses;
  }

  private static TraceSettings traces(Settings settings) {
    List<Map.Entry<Name, String>> files = settings.get(HistoryOptions.TRACE_RPC_ABI);
    if (files.isEmpty() != settings.get(HistoryOptions.TRACE_NO_ABIS)) {
      throw new ConfigException(
          "The trace API needs trace-rpc-abi or trace-no-abis. Give one of the two.");
    }
    var abis = new HashMap<Name, Abi>();
    // The first one counts, as in nodeos.
    files.forEach(
        file ->
            abis.putIfAbsent(file.getKey(), readAbi(settings.dataDir().resolve(file.getValue()))));
    long retained = settings.get(HistoryOptions.TRACE_MINIMUM_BLOCKS);
    return new TraceSettings(
        settings.inDataDir(HistoryOptions.TRACE_DIR),
        settings.get(HistoryOptions.TRACE_SLICE_STRIDE),
        retained < 0 ? OptionalLong.empty() : OptionalLong.of(retained),
        settings.get(HistoryOptions.TRACE_UNCOMPRESSED_BLOCKS) >= 0,
        Map.copyOf(abis));
  }

  private static Abi readAbi(Path file) {
    try {
      return new Abi(AbiJson.read(Json.parse(Bytes.wrap(TextFiles.read(file)))), TRACE_ABI_TIME);
    } catch (ChainException invalid) {
      throw new ConfigException(
          file + " is not an ABI in JSON: " + invalid.detail() + ". Check trace-rpc-abi.");
    }
  }

  private static List<ActionFilter.Pattern> patterns(
      Settings settings, Option<List<String>> option) {
    return settings.get(option).stream()
        .map(
            text ->
                ActionFilter.Pattern.parse(text)
                    .orElseThrow(
                        () ->
                            new ConfigException(
                                "Give %s as * or receiver:action:actor, where only the last two may be blank, not '%s'."
                                    .formatted(option.name(), text))))
        .toList();
  }

  /** Holds a folder for each feed but Kafka's, which has an option. */
  public static Path feedsFolder(Settings settings) {
    return settings.dataDir().resolve("feeds");
  }
}
