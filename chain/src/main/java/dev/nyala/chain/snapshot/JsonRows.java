package dev.nyala.chain.snapshot;

import static dev.nyala.chain.snapshot.JsonForm.BASE64;
import static dev.nyala.chain.snapshot.JsonForm.BLS_KEY;
import static dev.nyala.chain.snapshot.JsonForm.BOOL;
import static dev.nyala.chain.snapshot.JsonForm.DIGEST;
import static dev.nyala.chain.snapshot.JsonForm.HEX;
import static dev.nyala.chain.snapshot.JsonForm.INT64;
import static dev.nyala.chain.snapshot.JsonForm.KEY;
import static dev.nyala.chain.snapshot.JsonForm.NAME;
import static dev.nyala.chain.snapshot.JsonForm.OBJECT;
import static dev.nyala.chain.snapshot.JsonForm.SECONDS;
import static dev.nyala.chain.snapshot.JsonForm.SIGNATURE;
import static dev.nyala.chain.snapshot.JsonForm.SLOT;
import static dev.nyala.chain.snapshot.JsonForm.STRING;
import static dev.nyala.chain.snapshot.JsonForm.TIME;
import static dev.nyala.chain.snapshot.JsonForm.UINT128;
import static dev.nyala.chain.snapshot.JsonForm.UINT16;
import static dev.nyala.chain.snapshot.JsonForm.UINT32;
import static dev.nyala.chain.snapshot.JsonForm.UINT64;
import static dev.nyala.chain.snapshot.JsonForm.UINT8;
import static dev.nyala.chain.snapshot.JsonForm.VARUINT;
import static dev.nyala.chain.snapshot.JsonForm.pair;

import dev.nyala.chain.consensus.BlockStateCodec;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.json.Json;

/** The rows of a JSON snapshot of version 6 or 8, with their fields in binary order. */
final class JsonRows {
  /** JSON has 17 decimals, which tell all doubles apart only from this magnitude on. */
  private static final double LEAST_EXACT_DOUBLE = 0x1p-4;

  private static final JsonForm KEY_WEIGHT = OBJECT.with("key", KEY).with("weight", UINT16);
  private static final JsonForm KEYS =
      OBJECT.with("threshold", UINT32).with("keys", KEY_WEIGHT.list());
  private static final JsonForm SIGNING_AUTHORITY = pair(VARUINT, KEYS);
  private static final JsonForm PRODUCER = OBJECT.with("producer_name", NAME);
  private static final JsonForm SCHEDULE = schedule(PRODUCER.with("authority", SIGNING_AUTHORITY));
  private static final JsonForm FEATURES = OBJECT.with("protocol_features", DIGEST.list());

  private static final JsonForm BLOCK_HEADER =
      OBJECT
          .with("timestamp", SLOT)
          .with("producer", NAME)
          .with("confirmed", UINT16)
          .with("previous transaction_mroot action_mroot", DIGEST)
          .with("schedule_version", UINT32)
          .withOptional("new_producers", schedule(PRODUCER.with("block_signing_key", KEY)))
          .with("header_extensions", pair(UINT16, HEX).list());

  private static final JsonForm DPOS_STATE =
      OBJECT
          .with("block_num dpos_proposed_irreversible_blocknum dpos_irreversible_blocknum", UINT32)
          .with("active_schedule", SCHEDULE)
          .with(
              "blockroot_merkle",
              OBJECT.with("_active_nodes", DIGEST.list()).with("_node_count", UINT64))
          .with("producer_to_last_produced producer_to_last_implied_irb", pair(NAME, UINT32).list())
          .with("valid_block_signing_authority", SIGNING_AUTHORITY)
          .with("confirm_count", UINT8.list())
          .with("id", DIGEST)
          .with("header", BLOCK_HEADER.with("producer_signature", SIGNATURE))
          .with(
              "pending_schedule",
              OBJECT
                  .with("schedule_lib_num", UINT32)
                  .with("schedule_hash", DIGEST)
                  .with("schedule", SCHEDULE))
          .withOptional("activated_protocol_features", FEATURES)
          .with("additional_signatures", SIGNATURE.list());

  private static final JsonForm LINK =
      OBJECT.with("source_block_num target_block_num", UINT32).with("is_link_strong", BOOL);
  private static final JsonForm BLOCK_REF =
      OBJECT
          .with("block_id", DIGEST)
          .with("timestamp", SLOT)
          .with("finality_digest", DIGEST)
          .with("active_policy_generation pending_policy_generation", UINT32);
  private static final JsonForm FINALIZER =
      OBJECT.with("description", STRING).with("weight", UINT64).with("public_key", BLS_KEY);
  private static final JsonForm FINALIZER_POLICY =
      OBJECT
          .with("generation", UINT32)
          .with("threshold", UINT64)
          .with("finalizers", FINALIZER.list());
  private static final JsonForm STAGED_POLICY = pair(UINT32, FINALIZER_POLICY.optional());
  private static final JsonForm FINALITY_TREE =
      OBJECT
          .with("validation_tree", OBJECT.with("mask", UINT64).with("trees", DIGEST.list()))
          .with("validation_mroots", DIGEST.list());

  private static final JsonForm SAVANNA_STATE =
      OBJECT
          .with("block_id", DIGEST)
          .with("header", BLOCK_HEADER)
          .withOptional("activated_protocol_features", FEATURES)
          .with(
              "core",
              OBJECT
                  .with("links", LINK.list())
                  .with("refs", BLOCK_REF.list())
                  .with("genesis_timestamp", SLOT))
          .withOptional("active_finalizer_policy", FINALIZER_POLICY)
          .withOptional(
              "active_proposer_policy latest_proposed_proposer_policy latest_pending_proposer_policy",
              OBJECT.with("proposal_time", SLOT).with("proposer_schedule", SCHEDULE))
          .with("proposed_finalizer_policies", STAGED_POLICY.list())
          .withOptional("pending_finalizer_policy", STAGED_POLICY)
          .withOptional("latest_qc_claim_block_active_finalizer_policy", FINALIZER_POLICY)
          .with("finalizer_policy_generation", UINT32)
          .with("last_pending_finalizer_policy_digest", DIGEST)
          .with("last_pending_finalizer_policy_start_timestamp", SLOT)
          .withOptional("valid", FINALITY_TREE);

  private static final JsonForm WASM_CONFIG =
      OBJECT.with(
          "max_mutable_global_bytes max_table_elements max_section_elements max_linear_memory_init"
              + " max_func_local_bytes max_nested_structures max_symbol_bytes max_module_bytes"
              + " max_code_bytes max_pages max_call_depth",
          UINT32);

  private static final JsonForm AUTHORITY =
      KEYS.with(
              "accounts",
              OBJECT
                  .with("permission", OBJECT.with("actor permission", NAME))
                  .with("weight", UINT16)
                  .list())
          .with("waits", OBJECT.with("wait_sec", UINT32).with("weight", UINT16).list());
  private static final JsonForm ENTRY = OBJECT.with("primary_key", UINT64).with("payer", NAME);
  private static final JsonForm USAGE =
      OBJECT.with("last_ordinal", UINT32).with("value_ex consumed", UINT64);
  private static final JsonForm ELASTIC_LIMIT =
      OBJECT
          .with("target max", UINT64)
          .with("periods max_multiplier", UINT32)
          .with("contract_rate expand_rate", OBJECT.with("numerator denominator", UINT64));

  /** For what nodeos's tools never write as JSON. */
  static final JsonForm BINARY_ONLY =
      (_, _) -> {
        throw new UnsupportedException(
            ErrorCode.SNAPSHOT, "only versions 6 and 8 of nodeos's own sections are read as JSON");
      };

  private JsonRows() {}

  /** The form of a section's rows or, where those come in runs, of the entries in a run. */
  static JsonForm of(Section section, int version) {
    if (section != Section.HEADER && version < 6) {
      return BINARY_ONLY;
    }
    boolean isCurrent = version == BlockStateCodec.VERSION;
    return switch (section) {
      case HEADER -> OBJECT.with("version", UINT32);
      case BLOCK_STATE ->
          isCurrent
              ? OBJECT.withOptional("bs_l", DPOS_STATE).withOptional("bs", SAVANNA_STATE)
              : DPOS_STATE;
      case ACCOUNTS -> OBJECT.with("name", NAME).with("creation_date", SLOT).with("abi", BASE64);
      case ACCOUNT_METADATA ->
          OBJECT
              .with("name", NAME)
              .with("recv_sequence auth_sequence code_sequence abi_sequence", UINT64)
              .with("code_hash", DIGEST)
              .with("last_code_update", TIME)
              .with("flags", UINT32)
              .with("vm_type vm_version", UINT8);
      case RAM_CORRECTIONS -> OBJECT.with("name", NAME).with("ram_correction", UINT64);
      case GLOBAL_PROPERTIES -> globalProperties(isCurrent);
      case PROTOCOL_STATE ->
          OBJECT
              .with(
                  "activated_protocol_features",
                  OBJECT.with("feature_digest", DIGEST).with("activation_block_num", UINT32).list())
              .with("preactivated_protocol_features", DIGEST.list())
              .with("whitelisted_intrinsics", STRING.list())
              .with("num_supported_key_types", UINT32);
      case DYNAMIC_GLOBAL_PROPERTIES -> OBJECT.with("global_action_sequence", UINT64);
      case BLOCK_SUMMARIES -> OBJECT.with("block_id", DIGEST);
      case TRANSACTIONS -> OBJECT.with("expiration", SECONDS).with("trx_id", DIGEST);
      case GENERATED_TRANSACTIONS ->
          OBJECT
              .with("trx_id", DIGEST)
              .with("sender", NAME)
              .with("sender_id", UINT128)
              .with("payer", NAME)
              .with("delay_until expiration published", TIME)
              .with("packed_trx", BASE64);
      case CONTRACT_TABLES -> OBJECT.with("code scope table payer", NAME).with("count", UINT32);
      case CODE ->
          OBJECT
              .with("code_hash", DIGEST)
              .with("code", BASE64)
              .with("code_ref_count", UINT64)
              .with("first_block_used", UINT32)
              .with("vm_type vm_version", UINT8);
      case CONTRACT_ROWS -> ENTRY.with("value", BASE64);
      case INDEX64 -> ENTRY.with("secondary_key", UINT64);
      case INDEX128 -> ENTRY.with("secondary_key", UINT128);
      case INDEX256 -> ENTRY.with("secondary_key", pair(UINT128, UINT128));
      case INDEX_DOUBLE -> ENTRY.with("secondary_key", JsonRows::packDouble);
      case INDEX_LONG_DOUBLE -> ENTRY.with("secondary_key", JsonRows::packLongDouble);
      case PERMISSIONS ->
          OBJECT
              .with("parent owner name", NAME)
              .with("last_updated last_used", TIME)
              .with("auth", AUTHORITY);
      case PERMISSION_LINKS -> OBJECT.with("account code message_type required_permission", NAME);
      case RESOURCE_LIMITS ->
          OBJECT.with("owner", NAME).with("net_weight cpu_weight ram_bytes", INT64);
      case RESOURCE_USAGE ->
          OBJECT.with("owner", NAME).with("net_usage cpu_usage", USAGE).with("ram_usage", UINT64);
      case RESOURCE_STATE ->
          OBJECT
              .with("average_block_net_usage average_block_cpu_usage", USAGE)
              .with("pending_net_usage pending_cpu_usage total_net_weight total_cpu_weight", UINT64)
              .with("total_ram_bytes virtual_net_limit virtual_cpu_limit", UINT64);
      case RESOURCE_CONFIG ->
          OBJECT
              .with("cpu_limit_parameters net_limit_parameters", ELASTIC_LIMIT)
              .with("account_cpu_usage_average_window account_net_usage_average_window", UINT32);
      case KEY_VALUES, KEY_VALUE_LIMITS -> BINARY_ONLY;
    };
  }

  private static JsonForm schedule(JsonForm producer) {
    return OBJECT.with("version", UINT32).with("producers", producer.list());
  }

  private static JsonForm globalProperties(boolean isCurrent) {
    JsonForm config = OBJECT;
    for (ChainParameter parameter : ChainParameter.ALL) {
      config = config.with(parameter.wireName(), JsonForm.unsigned(parameter.size()));
    }
    JsonForm start =
        OBJECT
            .withOptional("proposed_schedule_block_num", UINT32)
            .with("proposed_schedule", SCHEDULE)
            .with("configuration", config)
            .with("chain_id", DIGEST);
    JsonForm keyValueLimits = OBJECT.with("max_key_size max_value_size max_iterators", UINT32);
    return (isCurrent ? start : start.with("kv_configuration", keyValueLimits))
        .with("wasm_configuration", WASM_CONFIG);
  }

  /** A key that was rounded would make this node's state differ from the chain's. */
  private static void packDouble(Json json, ByteWriter out) {
    double key = json.real();
    if (key != 0 && Math.abs(key) < LEAST_EXACT_DOUBLE) {
      throw new LostPrecisionException(json);
    }
    out.writeInt64(Double.doubleToRawLongBits(key));
  }

  private static void packLongDouble(Json json, ByteWriter out) {
    if (!json.string().matches("0x\\p{XDigit}{32}")) {
      throw ErrorCode.SNAPSHOT.because(json + " is not 0x and 32 hexadecimal digits");
    }
    out.writeRaw(Bytes.fromHex(json.string().substring(2)));
  }

  /** The file is sound, but JSON has not kept a value of the state exactly. */
  static final class LostPrecisionException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    LostPrecisionException(Json key) {
      super(
          "holds the index key %s, which JSON has too few digits for. Load the binary snapshot."
              .formatted(key));
    }
  }
}
