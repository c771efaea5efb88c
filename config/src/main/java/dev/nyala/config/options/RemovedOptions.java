package dev.nyala.config.options;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Options that older configurations still name. */
public final class RemovedOptions {
  private static final String OFFSET = "Use produce-block-offset-ms.";
  private static final String NOTHING = "Nothing replaces it; delete the line.";
  private static final String JOURNAL = "Reversible blocks need no size; delete the line.";
  private static final String DEFERRED =
      "Deferred transactions are no longer run; delete the line.";
  private static final String TLS = "Serve HTTPS from a proxy in front of the node.";
  private static final String SUBJECTIVE =
      "Use disable-subjective-api-billing and disable-subjective-p2p-billing.";

  private static final Map<String, String> ADVICE =
      Map.ofEntries(
          Map.entry("last-block-time-offset-us", OFFSET),
          Map.entry("produce-time-offset-us", OFFSET),
          Map.entry("cpu-effort-percent", OFFSET),
          Map.entry("last-block-cpu-effort-percent", OFFSET),
          Map.entry("reversible-blocks-db-size-mb", JOURNAL),
          Map.entry("reversible-blocks-db-guard-size-mb", JOURNAL),
          Map.entry("producer-threads", "Use chain-threads."),
          Map.entry("private-key", "Use signature-provider."),
          Map.entry("disable-subjective-billing", SUBJECTIVE),
          Map.entry("max-scheduled-transaction-time-per-block-ms", DEFERRED),
          Map.entry("incoming-defer-ratio", DEFERRED),
          Map.entry(
              "max-nonprivileged-inline-action-size",
              "The chain parameter max_inline_action_size applies."),
          Map.entry("txn-reference-block-lag", NOTHING),
          Map.entry("network-version-match", NOTHING),
          Map.entry("max-implicit-request", NOTHING),
          Map.entry("disable-api-persisted-trx", "Use retry_trx in send_transaction2."),
          Map.entry("p2p-reject-incomplete-blocks", NOTHING),
          Map.entry("backing-store", NOTHING),
          Map.entry("database-hugepage-path", NOTHING),
          Map.entry("allow-fix-invalid-blocks", NOTHING),
          Map.entry("https-server-address", TLS),
          Map.entry("https-certificate-chain-file", TLS),
          Map.entry("https-private-key-file", TLS),
          Map.entry("https-ecdh-curve", TLS),
          Map.entry("https-client-root-cert", NOTHING),
          Map.entry("https-client-validate-peers", NOTHING));

  private RemovedOptions() {}

  public static @Nullable String adviceFor(String name) {
    return ADVICE.get(name);
  }
}
