package dev.nyala.node.setup;

import dev.nyala.config.Settings;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.HttpOptions;
import dev.nyala.config.options.KeySpec;
import dev.nyala.config.options.NetOptions;
import dev.nyala.config.options.Plugin;
import dev.nyala.config.options.ProducerOptions;
import dev.nyala.config.options.StorageOptions;
import dev.nyala.config.options.VramOptions;
import dev.nyala.protocol.Digest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Options that are each sound, and do not go together. */
final class OptionConflicts {
  private final List<String> found = new ArrayList<>();

  private OptionConflicts() {}

  static List<String> in(Settings settings) {
    var check = new OptionConflicts();
    check.start(settings);
    check.production(settings);
    check.deepMind(settings);
    check.http(settings);
    check.network(settings);
    check.vram(settings);
    return check.found;
  }

  private void start(Settings settings) {
    boolean hasGenesis = settings.isGiven(ChainOptions.GENESIS_JSON);
    refuse(
        settings.isGiven(ChainOptions.GENESIS_TIMESTAMP) && !hasGenesis,
        "genesis-timestamp changes a genesis file. Name one with --genesis-json.");
    refuse(
        settings.isGiven(ChainOptions.SNAPSHOT) && hasGenesis,
        "A snapshot says which chain it is of. Leave --genesis-json out.");
    refuse(
        settings.isGiven(StorageOptions.BLOCK_LOG_RETAIN_BLOCKS)
            && NodeSetup.splitsBlockLog(settings),
        "A block log is pruned or split, not both. Remove block-log-retain-blocks, or the options"
            + " for splitting.");
    List<Digest> requiredIds = settings.get(ChainOptions.CHECKPOINT).stream().distinct().toList();
    refuse(
        requiredIds.stream().map(Digest::blockNum).distinct().count() < requiredIds.size(),
        "Two checkpoints give one block different ids. Remove one.");
  }

  private void production(Settings settings) {
    refuse(
        settings.get(ChainOptions.READ_MODE).equals("irreversible")
            && settings.get(ProducerOptions.SIGNATURE_PROVIDER).stream()
                .anyMatch(KeySpec.Finalizer.class::isInstance),
        "A finalizer cannot vote with read-mode irreversible. Change it, or remove the BLS signature-provider.");
    if (!NodeSetup.isProducer(settings)) {
      return;
    }
    refuse(
        settings.get(ChainOptions.READ_MODE).matches("irreversible|read-only"),
        "A producer needs read-mode head or speculative. Change it, or remove producer-name.");
    refuse(
        settings.get(ChainOptions.VALIDATION_MODE).equals("light"),
        "A producer must check every block. Remove validation-mode, or producer-name.");
    refuse(
        settings.get(ProducerOptions.READ_ONLY_THREADS).orElse(0L) > 0,
        "A producer runs no read-only transactions. Remove read-only-threads.");
    refuse(
        settings.get(ChainOptions.RETRY_STORAGE_GB).orElse(0L) > 0,
        "A producer does not retry transactions. Remove transaction-retry-max-storage-size-gb.");
    refuse(
        !settings.get(ChainOptions.API_ACCEPT_TRANSACTIONS)
            && !settings.get(NetOptions.ACCEPT_TRANSACTIONS),
        "A producer has to take transactions. Turn api-accept-transactions or p2p-accept-transactions on.");
  }

  private void deepMind(Settings settings) {
    if (!settings.get(ChainOptions.DEEP_MIND)) {
      return;
    }
    refuse(
        settings.get(ChainOptions.API_ACCEPT_TRANSACTIONS),
        "api-accept-transactions must be set to false in order to enable deep-mind logging.");
    refuse(
        settings.get(NetOptions.ACCEPT_TRANSACTIONS),
        "p2p-accept-transactions must be set to false in order to enable deep-mind logging.");
    refuse(
        settings.get(ChainOptions.OFFER_KEY_VALUE_TABLES),
        "The deep-mind stream has no lines for key-value tables. Remove deep-mind, or offer-key-value-tables.");
  }

  private void http(Settings settings) {
    refuse(
        settings.get(HttpOptions.STATUS_PAGE) && !settings.has(Plugin.CHAIN_API),
        "The status page reads the chain API. Add plugin = eosio::chain_api_plugin, or remove"
            + " status-page.");
    List<Map.Entry<String, String>> categories = settings.get(HttpOptions.CATEGORY_ADDRESS);
    refuse(
        !categories.isEmpty()
            && !settings.get(HttpOptions.SERVER_ADDRESS).equals(HttpOptions.BY_CATEGORY),
        "http-category-address needs http-server-address = http-category-address.");
    refuse(
        !categories.isEmpty() && !settings.get(HttpOptions.UNIX_SOCKET_PATH).orElse("").isEmpty(),
        "unix-socket-path would serve every category. Name the socket in http-category-address instead.");
    for (String category : categories.stream().map(Map.Entry::getKey).distinct().toList()) {
      Plugin plugin = Plugin.serving(category);
      refuse(
          !settings.has(plugin),
          "The category " + category + " needs plugin = " + plugin.wireName() + ".");
    }
    refuse(
        settings.get(ChainOptions.RETRY_STORAGE_GB).orElse(0L) > 0
            && settings.get(ChainOptions.RETRY_MAX_EXPIRATION_SEC)
                <= settings.get(ChainOptions.RETRY_INTERVAL_SEC),
        "A transaction would expire before its retry. Make transaction-retry-max-expiration-sec greater than transaction-retry-interval-sec.");
  }

  private void network(Settings settings) {
    refuse(
        !settings.get(NetOptions.BP_GOSSIP_ENDPOINT).isEmpty()
            && !settings.isGiven(ProducerOptions.SIGNATURE_PROVIDER),
        "p2p-bp-gossip-endpoint needs a signature-provider for the producer's peer key.");
    refuse(
        settings.get(NetOptions.SERVER_ADDRESS).size()
            > Math.max(1, settings.get(NetOptions.LISTEN_ENDPOINT).size()),
        "There are more p2p-server-address than p2p-listen-endpoint. Remove some.");
    refuse(
        settings.get(NetOptions.ALLOWED_CONNECTION).contains("specified")
            && settings.get(NetOptions.PEER_KEY).isEmpty(),
        "allowed-connection = specified needs at least one peer-key.");
    refuse(
        settings.get(ChainOptions.RETRY_STORAGE_GB).orElse(0L) > 0
            && settings.get(ChainOptions.RETRY_INTERVAL_SEC)
                < 2 * settings.get(NetOptions.DEDUP_EXPIRE_SEC),
        "Peers would ignore a retried transaction. Make transaction-retry-interval-sec at least"
            + " twice p2p-dedup-cache-expire-time-sec.");
  }

  private void vram(Settings settings) {
    boolean provides = settings.get(VramOptions.PROVIDER).isPresent();
    refuse(
        provides && settings.get(VramOptions.KEY).isEmpty(),
        "A vRAM provider signs its answers. Give vram-key.");
    refuse(
        provides && !settings.get(ChainOptions.CONTRACTS_CONSOLE),
        "Contracts print their requests to a vRAM provider. Add contracts-console.");
    refuse(
        provides && settings.get(ChainOptions.READ_MODE).equals("irreversible"),
        "A vRAM provider sends transactions, which read-mode irreversible does not. Change it.");
    refuse(
        !provides && (settings.isGiven(VramOptions.KEY) || settings.isGiven(VramOptions.CONTRACT)),
        "vram-key and vram-contract do nothing alone. Name an account with vram-provider.");
  }

  private void refuse(boolean isWrong, String advice) {
    if (isWrong) {
      found.add(advice);
    }
  }
}
