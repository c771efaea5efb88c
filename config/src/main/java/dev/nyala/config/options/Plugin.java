package dev.nyala.config.options;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** nodeos's plugins, which here are only names that switch parts on. */
public enum Plugin {
  CHAIN("Always on."),
  PRODUCER("Always on."),
  NET("Always on."),
  RESOURCE_MONITOR("Always on."),
  SIGNATURE_PROVIDER("Always on."),
  HTTP_CLIENT("Always on."),
  HTTP("The HTTP server, which each API below also starts."),
  CHAIN_API("`/v1/chain`."),
  PRODUCER_API("`/v1/producer`. Keep it off public addresses."),
  NET_API("`/v1/net`. Keep it off public addresses."),
  DB_SIZE_API("`/v1/db_size`."),
  PROMETHEUS("`/v1/prometheus/metrics`."),
  STATE_HISTORY("The state-history logs and websocket."),
  TRACE_API("The trace store and `/v1/trace_api`."),
  HISTORY("The action history."),
  HISTORY_API("The action history and `/v1/history`."),
  ZMQ("Action traces on a ZeroMQ socket. It switches on the logs of traces and deltas."),
  TEST_CONTROL("Nothing by itself."),
  TEST_CONTROL_API(
      "`/v1/test_control`, which stops the node, makes it fail or forges a block. For tests only."),
  ACCOUNT_HISTORY_API("What early tutorials call `eosio::history_api_plugin`."),
  WALLET_API("Nothing: early tutorials name it, and cleos now starts the wallet itself.");

  private final String effect;

  Plugin(String effect) {
    this.effect = effect;
  }

  public static List<String> names() {
    return Arrays.stream(values()).map(Plugin::wireName).toList();
  }

  static Optional<Plugin> named(String wireName) {
    return Arrays.stream(values()).filter(plugin -> plugin.wireName().equals(wireName)).findFirst();
  }

  /** The one whose routes a category of {@code http-category-address} holds. */
  public static Plugin serving(String category) {
    return switch (category.replaceFirst("_r[ow]$", "")) {
      case "chain" -> CHAIN_API;
      case "db_size" -> DB_SIZE_API;
      case "net" -> NET_API;
      case "producer", "snapshot" -> PRODUCER_API;
      case "trace_api" -> TRACE_API;
      case "history" -> HISTORY_API;
      case "prometheus" -> PROMETHEUS;
      case "test_control" -> TEST_CONTROL_API;
      default -> throw new IllegalArgumentException(category);
    };
  }

  public String wireName() {
    return "eosio::" + name().toLowerCase(Locale.ROOT) + "_plugin";
  }

  public String effect() {
    return effect;
  }

  /** Whether naming this plugin switches the other on. */
  public boolean implies(Plugin other) {
    if (this == ACCOUNT_HISTORY_API) {
      return HISTORY_API.implies(other);
    }
    return this == other
        || (other == HTTP && this != WALLET_API && (name().endsWith("_API") || this == PROMETHEUS))
        || (other == HISTORY && this == HISTORY_API);
  }
}
