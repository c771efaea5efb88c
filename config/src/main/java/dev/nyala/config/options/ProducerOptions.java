package dev.nyala.config.options;

import static dev.nyala.config.options.ValueType.BOOL;
import static dev.nyala.config.options.ValueType.COUNT;
import static dev.nyala.config.options.ValueType.COUNT_OR_UNLIMITED;
import static dev.nyala.config.options.ValueType.NAME;
import static dev.nyala.config.options.ValueType.POSITIVE;
import static dev.nyala.config.options.ValueType.PUBLIC_KEY;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Producing blocks, and which transactions this node takes. */
public final class ProducerOptions {
  public static final OptionGroup GROUP =
      new OptionGroup("Production and transactions", Plugin.PRODUCER);

  private static final ValueType<Map.Entry<Name, Name>> ACTION =
      ValueType.matching(
          "contract::action",
          "([^:]+)::([^:]+)",
          parts -> Optional.of(Map.entry(Name.of(parts.group(1)), Name.of(parts.group(2)))));

  public static final Option<List<Name>> PRODUCER_NAME =
      GROUP
          .list("producer-name", NAME, "An account that this node produces blocks for.")
          .orLetter('p');
  public static final Option<List<KeySpec>> SIGNATURE_PROVIDER =
      GROUP
          .list(
              "signature-provider",
              KeySpec.TYPE,
              "A key for blocks or, if it is a BLS key, for votes: PUBLIC=KEY:PRIVATE,"
                  + " PUBLIC=KEOSD:URL or PUBLIC=pkcs11:URI. By default, the development key.",
              "EOS6MRyAjQq8ud7hVNYcfnVPJqcVpscN5So8BhtHuGYqET5GDW5CV=KEY:" + DevelopmentKeys.SYSTEM)
          .secret();
  public static final Option<Long> KEOSD_TIMEOUT_MS =
      GROUP.value(
          "keosd-provider-timeout",
          COUNT_OR_UNLIMITED,
          5,
          "The milliseconds that keosd has for a signature, beyond 250 for the JVM's pauses; -1 for a whole block interval.");
  public static final Option<Long> TOKEN_TIMEOUT_MS =
      GROUP.value(
          "pkcs11-provider-timeout",
          ValueType.number(1, 5_000),
          300,
          "The milliseconds that a PKCS#11 token has for a signature.");
  public static final Option<Boolean> STALE_PRODUCTION =
      GROUP
          .flag("enable-stale-production", "Produce even if the chain has no recent block.")
          .orLetter('e');
  public static final Option<Boolean> PAUSE_ON_STARTUP =
      GROUP.flag("pause-on-startup", "Start with production paused.").orLetter('x');
  public static final Option<Long> VOTE_TIMEOUT_MS =
      GROUP.value(
          "production-pause-vote-timeout-ms",
          COUNT,
          6000,
          "Pause production when votes have been missing for this long; 0 for never.");
  public static final Option<Long> MAX_IRREVERSIBLE_AGE =
      GROUP.value(
          "max-irreversible-block-age",
          COUNT_OR_UNLIMITED,
          -1,
          "Pause production when the last irreversible block is this many seconds old; -1 for"
              + " never.");
  public static final Option<Long> MAX_REVERSIBLE_BLOCKS =
      GROUP.value(
          "max-reversible-blocks",
          COUNT,
          3600,
          "Pause production when more blocks than this are reversible; 0 for never.");
  public static final Option<Long> BLOCK_OFFSET_MS =
      GROUP.value(
          "produce-block-offset-ms",
          ValueType.number(0, 5999),
          450,
          "How early the last block of a round is sent.");
  public static final Option<Long> CPU_THRESHOLD_US =
      GROUP.value(
          "max-block-cpu-usage-threshold-us",
          ValueType.number(0, 499_999),
          5000,
          "A block with less CPU left is full.");
  public static final Option<Long> NET_THRESHOLD_BYTES =
      GROUP.value(
          "max-block-net-usage-threshold-bytes",
          COUNT,
          1024,
          "A block with fewer bytes left is full.");
  public static final Option<Long> MAX_TRANSACTION_TIME =
      GROUP.value(
          "max-transaction-time",
          COUNT_OR_UNLIMITED,
          499,
          "The milliseconds of CPU that a new transaction may take; -1 for the chain's limit"
              + " alone.");
  public static final Option<Long> QUEUE_SIZE_MB =
      GROUP.value(
          "incoming-transaction-queue-size-mb",
          POSITIVE,
          1024,
          "The heap for transactions that wait, up to a quarter of it all.");
  public static final Option<Long> SIGNATURE_BILL_PCT =
      GROUP.value(
          "signature-cpu-billable-pct",
          ValueType.number(0, 100),
          50,
          "The percentage of key recovery that is billed.");
  public static final Option<Long> MAX_SIGNATURE_LENGTH =
      GROUP.value(
          "maximum-variable-signature-length",
          COUNT,
          16384,
          "The most variable bytes in a new transaction's WebAuthn signature.");
  public static final Option<Boolean> ALLOW_RAM_BILLING_IN_NOTIFY =
      GROUP.flag(
          "disable-ram-billing-notify-checks",
          "Before RAM_RESTRICTIONS, let a notified contract charge RAM to others.");
  public static final Option<List<Name>> ACTOR_WHITELIST =
      GROUP.list(
          "actor-whitelist",
          NAME,
          "If any is given, only these accounts may authorize new transactions.");
  public static final Option<List<Name>> ACTOR_BLACKLIST =
      GROUP.list("actor-blacklist", NAME, "An account that may not authorize new transactions.");
  public static final Option<List<Name>> CONTRACT_WHITELIST =
      GROUP.list(
          "contract-whitelist",
          NAME,
          "If any is given, only these contracts run in new transactions.");
  public static final Option<List<Name>> CONTRACT_BLACKLIST =
      GROUP.list("contract-blacklist", NAME, "A contract that does not run in new transactions.");
  public static final Option<List<Map.Entry<Name, Name>>> ACTION_BLACKLIST =
      GROUP.list(
          "action-blacklist",
          ACTION,
          "An action, as contract::action, that does not run in new transactions.");
  public static final Option<List<PublicKey>> KEY_BLACKLIST =
      GROUP.list("key-blacklist", PUBLIC_KEY, "A key that new authorities may not hold.");
  public static final Option<List<Name>> SENDER_BYPASS =
      GROUP.list(
          "sender-bypass-whiteblacklist",
          NAME,
          "A contract whose deferred transactions the lists do not bind.");
  public static final Option<List<Name>> GREYLIST_ACCOUNT =
      GROUP.list(
          "greylist-account",
          NAME,
          "An account that gets none of the CPU and NET that an idle chain lends out.");
  public static final Option<Long> GREYLIST_LIMIT =
      GROUP.value(
          "greylist-limit",
          ValueType.number(1, 1000),
          1000,
          "The multiple of their share that all other accounts may use.");
  public static final Option<Long> CPU_LEEWAY_US =
      GROUP.value(
          "subjective-cpu-leeway-us",
          ValueType.number(0, Integer.MAX_VALUE),
          31000,
          "How far a running transaction may overdraw its payer's CPU.");
  public static final Option<Long> MAX_FAILURES =
      GROUP.value(
          "subjective-account-max-failures",
          COUNT,
          3,
          "The failures after which an account is refused until its window ends.");
  public static final Option<Long> FAILURE_WINDOW =
      GROUP.value(
          "subjective-account-max-failures-window-size", POSITIVE, 1, "That window, in blocks.");
  public static final Option<Long> DECAY_MINUTES =
      GROUP.value(
          "subjective-account-decay-time-minutes",
          POSITIVE,
          1440,
          "The time in which a subjective bill shrinks to nothing.");
  public static final Option<List<Name>> UNBILLED_ACCOUNT =
      GROUP.list(
          "disable-subjective-account-billing", NAME, "An account that gets no subjective bill.");
  public static final Option<Boolean> NO_P2P_BILLING =
      GROUP.value(
          "disable-subjective-p2p-billing",
          BOOL,
          true,
          "No subjective bills for transactions from peers.");
  public static final Option<Boolean> NO_API_BILLING =
      GROUP.value(
          "disable-subjective-api-billing",
          BOOL,
          true,
          "No subjective bills for transactions over HTTP.");
  public static final Option<Optional<Long>> READ_ONLY_THREADS =
      GROUP.optional(
          "read-only-threads",
          ValueType.number(0, 128),
          "Threads for read-only transactions; 3 by default, and none on a producer.");
  public static final Option<Long> READ_WINDOW_US =
      GROUP.value(
          "read-only-read-window-time-us",
          ValueType.number(10_001, 0xffff_ffffL),
          60000,
          "A read-only transaction may take this long, less 10 ms.");

  static {
    GROUP.inert(
        "read-only-write-window-time-us",
        "Read-only transactions run beside the chain, on frozen views.");
  }

  private ProducerOptions() {}
}
