package dev.nyala.config;

import dev.nyala.config.options.ElasticsearchOptions;
import dev.nyala.config.options.HistoryOptions;
import dev.nyala.config.options.HttpOptions;
import dev.nyala.config.options.KafkaOptions;
import dev.nyala.config.options.Option;
import dev.nyala.config.options.OptionGroup;
import dev.nyala.config.options.Plugin;
import dev.nyala.config.options.PostgresOptions;
import dev.nyala.config.options.WebhookOptions;
import dev.nyala.config.options.ZmqOptions;
import java.util.ArrayList;
import java.util.List;

/** Options that ask for something, and get nothing because the part that reads them is off. */
final class IdleOptions {
  /** The first option of each gives its address, which switches it on. */
  private static final List<OptionGroup> FEEDS =
      List.of(
          KafkaOptions.GROUP,
          PostgresOptions.GROUP,
          ElasticsearchOptions.GROUP,
          WebhookOptions.GROUP);

  private final Settings settings;
  private final List<String> warnings = new ArrayList<>();

  private IdleOptions(Settings settings) {
    this.settings = settings;
  }

  static List<String> warningsAbout(Settings settings) {
    var check = new IdleOptions(settings);
    check.needs(
        Plugin.STATE_HISTORY,
        HistoryOptions.TRACE_HISTORY,
        HistoryOptions.CHAIN_STATE_HISTORY,
        HistoryOptions.FINALITY_DATA_HISTORY,
        HistoryOptions.STATE_HISTORY_UNIX_SOCKET);
    check.needs(Plugin.TRACE_API, HistoryOptions.TRACE_RPC_ABI, HistoryOptions.TRACE_NO_ABIS);
    check.needs(Plugin.HISTORY, HistoryOptions.FILTER_ON, HistoryOptions.FILTER_OUT);
    check.needs(Plugin.HTTP, HttpOptions.UNIX_SOCKET_PATH);
    FEEDS.forEach(check::needsAddress);
    check.needs(Plugin.ZMQ, ZmqOptions.GROUP.options().toArray(Option<?>[]::new));
    if (FEEDS.stream().noneMatch(check::isOn) && !settings.has(Plugin.ZMQ)) {
      check.needs(Plugin.STATE_HISTORY, HistoryOptions.DELETE_STATE_HISTORY);
    }
    return check.warnings;
  }

  private void needs(Plugin plugin, Option<?>... options) {
    if (!settings.has(plugin)) {
      warnOf("plugin = " + plugin.wireName(), List.of(options));
    }
  }

  private boolean isOn(OptionGroup feed) {
    return settings.isGiven(feed.options().getFirst());
  }

  private void needsAddress(OptionGroup feed) {
    if (!isOn(feed)) {
      warnOf(feed.options().getFirst().name(), feed.options());
    }
  }

  private void warnOf(String lacking, List<Option<?>> options) {
    for (Option<?> option : options) {
      if (!settings.get(option).equals(option.valueOf(option.defaults()))) {
        warnings.add(
            "%s has no effect without %s. Add that, or remove the option."
                .formatted(option.name(), lacking));
      }
    }
  }
}
