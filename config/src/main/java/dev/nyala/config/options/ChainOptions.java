package dev.nyala.config.options;

import static dev.nyala.config.options.ValueType.BOOL;
import static dev.nyala.config.options.ValueType.COUNT;
import static dev.nyala.config.options.ValueType.NAME;
import static dev.nyala.config.options.ValueType.PATH;
import static dev.nyala.config.options.ValueType.POSITIVE;
import static dev.nyala.config.options.ValueType.TEXT;
import static dev.nyala.config.options.ValueType.THREADS;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import java.util.List;
import java.util.Optional;

/** Following the chain, and what the API may ask of it. */
public final class ChainOptions {
  public static final OptionGroup GROUP = new OptionGroup("Chain", Plugin.CHAIN);

  private static final ValueType<Digest> BLOCK_AND_ID =
      ValueType.matching(
          "[number, \"block id\"] with the id of that block",
          "\\[\\s*\"?(\\d{1,10})\"?\\s*,\\s*\"?([0-9a-fA-F]{64})\"?\\s*]",
          parts ->
              Optional.of(Digest.fromHex(parts.group(2)))
                  .filter(id -> id.blockNum() == Long.parseLong(parts.group(1))));

  public static final Option<Optional<String>> GENESIS_JSON =
      GROUP.optional("genesis-json", PATH, "The genesis state of a new chain.").commandLineOnly();
  public static final Option<Optional<String>> GENESIS_TIMESTAMP =
      GROUP
          .optional(
              "genesis-timestamp", TEXT, "A time, or now, in place of the one in the genesis file.")
          .commandLineOnly();
  public static final Option<Boolean> PRINT_GENESIS_JSON =
      GROUP
          .flag("print-genesis-json", "Print the genesis state in blocks.log, and exit.")
          .commandLineOnly();
  public static final Option<Optional<String>> EXTRACT_GENESIS_JSON =
      GROUP
          .optional(
              "extract-genesis-json",
              PATH,
              "Write the genesis state in blocks.log to this file, and exit.")
          .commandLineOnly();
  public static final Option<Optional<String>> SNAPSHOT =
      GROUP
          .optional(
              "snapshot",
              PATH,
              "Start from this snapshot, which may be a .zst, .gz or .tar.gz file.")
          .commandLineOnly();
  public static final Option<Boolean> REPLAY =
      GROUP
          .flag("replay-blockchain", "Delete the state and rebuild it from the block log.")
          .commandLineOnly();
  public static final Option<Boolean> HARD_REPLAY =
      GROUP
          .flag(
              "hard-replay-blockchain",
              "Keep the sound start of the block log, move the old log aside, and replay.")
          .commandLineOnly();
  public static final Option<Boolean> DELETE_ALL_BLOCKS =
      GROUP.flag("delete-all-blocks", "Delete the state and all blocks.").commandLineOnly();
  public static final Option<Long> TRUNCATE_AT_BLOCK =
      GROUP
          .value(
              "truncate-at-block", COUNT, 0, "The last block that a hard replay keeps; 0 for all.")
          .commandLineOnly();
  public static final Option<Long> TERMINATE_AT_BLOCK =
      GROUP
          .value("terminate-at-block", COUNT, 0, "Stop after this block; 0 for never.")
          .commandLineOnly();
  public static final Option<Boolean> FORCE_ALL_CHECKS =
      GROUP
          .flag("force-all-checks", "Check signatures and authority again while replaying.")
          .commandLineOnly();
  public static final Option<Boolean> DISABLE_REPLAY_OPTS =
      GROUP.flag(
          "disable-replay-opts",
          "Skip no check of limits while replaying; the same as force-all-checks here.");
  public static final Option<Boolean> INTEGRITY_HASH_ON_START =
      GROUP.flag("integrity-hash-on-start", "Log the integrity hash at start-up.");
  public static final Option<Boolean> INTEGRITY_HASH_ON_STOP =
      GROUP.flag("integrity-hash-on-stop", "Log the integrity hash at shutdown.");
  public static final Option<Boolean> OFFER_KEY_VALUE_TABLES =
      GROUP.flag(
          "offer-key-value-tables",
          "Let the chain activate KV_DATABASE. nodeos cannot follow a chain that has.");
  public static final Option<Boolean> WAX =
      GROUP.flag(
          "wax",
          "Begin a private chain as WAX's nodeos does, with verify_rsa_sha256_sig. WAX's public"
              + " chains and its snapshots need no flag.");
  public static final Option<String> PROTOCOL_FEATURES_DIR =
      GROUP.value(
          "protocol-features-dir",
          PATH,
          "protocol_features",
          "The folder, in the config folder, with this node's restrictions on protocol features. A start writes the files that are missing.");
  public static final Option<List<Digest>> CHECKPOINT =
      GROUP.list(
          "checkpoint",
          BLOCK_AND_ID,
          "A block's number and the id that it must have, as [number, \"id\"].");
  public static final Option<String> READ_MODE =
      GROUP.value(
          "read-mode",
          ValueType.oneOf("head", "speculative", "irreversible", "read-only"),
          "head",
          "The state that the API shows: head, speculative or irreversible. The old read-only is"
              + " head with transactions off.");
  public static final Option<String> VALIDATION_MODE =
      GROUP.value(
          "validation-mode",
          ValueType.oneOf("full", "light"),
          "full",
          "full, or light to trust producers with authority and billing.");
  public static final Option<List<Name>> TRUSTED_PRODUCER =
      GROUP.list("trusted-producer", NAME, "A producer whose blocks get light validation.");
  public static final Option<Long> CHAIN_THREADS =
      GROUP.value(
          "chain-threads",
          THREADS,
          2,
          "Threads that check blocks and recover keys ahead of execution.");
  public static final Option<Optional<Long>> EXECUTION_THREADS =
      GROUP.optional(
          "execution-threads",
          THREADS,
          "Threads that execute a received block's transactions side by side. By default, two"
              + " fewer than the processors, from 1 to 8.");
  public static final Option<Optional<Long>> VOTE_THREADS =
      GROUP.optional(
          "vote-threads",
          ValueType.number(0, 1024),
          "Above 0, count and relay finalizers' votes on this many threads. A producer always does, on 4 by default.");
  public static final Option<Boolean> CONTRACTS_CONSOLE =
      GROUP.flag(
          "contracts-console",
          "Keep what contracts print in traces, and log it at the level debug.");
  public static final Option<Boolean> DEEP_MIND =
      GROUP.flag(
          "deep-mind",
          "Write the DMLOG stream that Firehose reads: to standard output, or where the deep-mind logger of logging.json says. Needs api-accept-transactions and p2p-accept-transactions to be false.");
  public static final Option<Long> ABI_MAX_TIME_MS =
      GROUP.value(
          "abi-serializer-max-time-ms",
          COUNT,
          15,
          "The time that one conversion by an ABI may take after its first 65,536 values.");
  public static final Option<Boolean> API_ACCEPT_TRANSACTIONS =
      GROUP.value("api-accept-transactions", BOOL, true, "Take transactions and blocks over HTTP.");
  public static final Option<Boolean> ENABLE_ACCOUNT_QUERIES =
      GROUP.value(
          "enable-account-queries",
          BOOL,
          false,
          "Serve get_accounts_by_authorizers, from an index that the first start adds to the state.");
  public static final Option<Optional<Long>> RETRY_STORAGE_GB =
      GROUP.optional(
          "transaction-retry-max-storage-size-gb",
          COUNT,
          "Switches retry_trx on, with this much heap for it.");
  public static final Option<Long> RETRY_INTERVAL_SEC =
      GROUP.value(
          "transaction-retry-interval-sec",
          POSITIVE,
          20,
          "How often a transaction that no block holds is sent again.");
  public static final Option<Long> RETRY_MAX_EXPIRATION_SEC =
      GROUP.value(
          "transaction-retry-max-expiration-sec",
          POSITIVE,
          120,
          "How far ahead a transaction to be retried may expire.");
  public static final Option<Optional<Long>> STATUS_STORAGE_GB =
      GROUP.optional(
          "transaction-finality-status-max-storage-size-gb",
          COUNT,
          "Switches get_transaction_status on, with this much heap for it.");
  public static final Option<Long> STATUS_SUCCESS_SEC =
      GROUP.value(
          "transaction-finality-status-success-duration-sec",
          COUNT,
          180,
          "How long the status of a transaction in a block is kept.");
  public static final Option<Long> STATUS_FAILURE_SEC =
      GROUP.value(
          "transaction-finality-status-failure-duration-sec",
          COUNT,
          180,
          "How long the status of any other transaction is kept.");

  static {
    for (String name :
        List.of(
            "wasm-runtime",
            "eos-vm-oc-cache-size-mb",
            "eos-vm-oc-compile-threads",
            "eos-vm-oc-enable",
            "eos-vm-oc-whitelist")) {
      GROUP.inert(name, "Every contract is compiled to JVM bytecode.");
    }
    GROUP.inert(
        "profile-account", "Profile contracts with nyala trace --profile, on a development chain.");
  }

  private ChainOptions() {}
}
