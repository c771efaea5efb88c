package dev.nyala.node.setup;

import dev.nyala.config.Settings;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.HttpOptions;
import dev.nyala.config.options.NetOptions;
import dev.nyala.config.options.Plugin;
import dev.nyala.config.options.ProducerOptions;
import dev.nyala.config.options.StorageOptions;
import dev.nyala.protocol.Digest;
import java.util.ArrayList;
import java.util.List;

/** Options that are each sound, and do not go together. */
final class Contradictions {
  private final List<String> found = new ArrayList<>();

  private Contradictions() {}

  static List<String> in(Settings settings) {
    var check = new Contradictions();
    check.start(settings);
    check.production(settings);
    check.network(settings);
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
    List<Digest> checkpoints = settings.get(ChainOptions.CHECKPOINT).stream().distinct().toList();
    refuse(
        checkpoints.stream().map(Digest::blockNum).distinct().count() < checkpoints.size(),
        "Two checkpoints give one block different ids. Remove one.");
  }

  private void production(Settings settings) {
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
        settings.get(ChainOptions.VOTE_THREADS).orElse(1L) == 0,
        "A producer has to count votes. Remove vote-threads, or set it above 0.");
  }

  private void network(Settings settings) {
    refuse(
        settings.get(HttpOptions.STATUS_PAGE) && !settings.has(Plugin.CHAIN_API),
        "The status page reads the chain API. Add plugin = eosio::chain_api_plugin, or remove"
            + " status-page.");
    boolean byCategory = settings.get(HttpOptions.SERVER_ADDRESS).equals(HttpOptions.BY_CATEGORY);
    refuse(
        byCategory == settings.get(HttpOptions.CATEGORY_ADDRESS).isEmpty(),
        "http-category-address and http-server-address = http-category-address go together. Give"
            + " both or neither.");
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

  private void refuse(boolean isWrong, String advice) {
    if (isWrong) {
      found.add(advice);
    }
  }
}
