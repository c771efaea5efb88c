package dev.nyala.protocol;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The errors that Nyala reports, with nodeos's numbers and names, which clients match on. A
 * constant is named after its wire name, upper-cased and without {@code _exception}.
 *
 * <p>The codes form a tree, and some consensus rules depend on a whole branch: ask {@link
 * #isKindOf} rather than compare.
 */
public enum ErrorCode {
  UNSPECIFIED(0, "exception", null),
  UNHANDLED(1, "unhandled_exception", UNSPECIFIED),
  PARSE_ERROR(4, "parse_error_exception", UNSPECIFIED),
  BAD_CAST(7, "bad_cast_exception", UNSPECIFIED),
  OUT_OF_RANGE(8, "out_of_range_exception", UNSPECIFIED),
  ASSERT(10, "assert_exception", UNSPECIFIED),
  EOF(11, "eof_exception", UNSPECIFIED),
  STD(13, "std_exception", UNSPECIFIED),
  OVERFLOW(19, "overflow_exception", UNSPECIFIED),
  UNDERFLOW(20, "underflow_exception", UNSPECIFIED),

  CHAIN(3000000, "chain_exception", UNSPECIFIED),

  CHAIN_TYPE(3010000, "chain_type_exception", CHAIN),
  NAME_TYPE(3010001, "name_type_exception", CHAIN_TYPE),
  PUBLIC_KEY_TYPE(3010002, "public_key_type_exception", CHAIN_TYPE),
  PRIVATE_KEY_TYPE(3010003, "private_key_type_exception", CHAIN_TYPE),
  AUTHORITY_TYPE(3010004, "authority_type_exception", CHAIN_TYPE),
  TRANSACTION_TYPE(3010006, "transaction_type_exception", CHAIN_TYPE),
  ABI_TYPE(3010007, "abi_type_exception", CHAIN_TYPE),
  BLOCK_ID_TYPE(3010008, "block_id_type_exception", CHAIN_TYPE),
  TRANSACTION_ID_TYPE(3010009, "transaction_id_type_exception", CHAIN_TYPE),
  PACKED_TRANSACTION_TYPE(3010010, "packed_transaction_type_exception", CHAIN_TYPE),
  ASSET_TYPE(3010011, "asset_type_exception", CHAIN_TYPE),
  CHAIN_ID_TYPE(3010012, "chain_id_type_exception", CHAIN_TYPE),
  SYMBOL_TYPE(3010014, "symbol_type_exception", CHAIN_TYPE),
  UNACTIVATED_KEY_TYPE(3010015, "unactivated_key_type", CHAIN_TYPE),
  UNACTIVATED_SIGNATURE_TYPE(3010016, "unactivated_signature_type", CHAIN_TYPE),

  ABI(3015000, "abi_exception", CHAIN),
  ABI_NOT_FOUND(3015001, "abi_not_found_exception", ABI),
  INVALID_TYPE_INSIDE_ABI(3015004, "invalid_type_inside_abi", ABI),
  DUPLICATE_ABI_TYPE_DEF(3015005, "duplicate_abi_type_def_exception", ABI),
  DUPLICATE_ABI_STRUCT_DEF(3015006, "duplicate_abi_struct_def_exception", ABI),
  DUPLICATE_ABI_ACTION_DEF(3015007, "duplicate_abi_action_def_exception", ABI),
  DUPLICATE_ABI_TABLE_DEF(3015008, "duplicate_abi_table_def_exception", ABI),
  DUPLICATE_ABI_ERR_MSG_DEF(3015009, "duplicate_abi_err_msg_def_exception", ABI),
  ABI_SERIALIZATION_DEADLINE(3015010, "abi_serialization_deadline_exception", ABI),
  ABI_RECURSION_DEPTH(3015011, "abi_recursion_depth_exception", ABI),
  ABI_CIRCULAR_DEF(3015012, "abi_circular_def_exception", ABI),
  UNPACK(3015013, "unpack_exception", ABI),
  PACK(3015014, "pack_exception", ABI),
  DUPLICATE_ABI_VARIANT_DEF(3015015, "duplicate_abi_variant_def_exception", ABI),
  UNSUPPORTED_ABI_VERSION(3015016, "unsupported_abi_version_exception", ABI),
  DUPLICATE_ABI_ACTION_RESULTS_DEF(3015017, "duplicate_abi_action_results_def_exception", ABI),

  FORK_DATABASE(3020000, "fork_database_exception", CHAIN),

  BLOCK_VALIDATE(3030000, "block_validate_exception", CHAIN),
  UNLINKABLE_BLOCK(3030001, "unlinkable_block_exception", BLOCK_VALIDATE),
  BLOCK_RESOURCE_EXHAUSTED(3030005, "block_resource_exhausted", BLOCK_VALIDATE),
  BLOCK_TOO_OLD(3030006, "block_too_old_exception", BLOCK_VALIDATE),
  WRONG_SIGNING_KEY(3030008, "wrong_signing_key", BLOCK_VALIDATE),
  WRONG_PRODUCER(3030009, "wrong_producer", BLOCK_VALIDATE),
  INVALID_BLOCK_HEADER_EXTENSION(3030010, "invalid_block_header_extension", BLOCK_VALIDATE),
  ILL_FORMED_PROTOCOL_FEATURE_ACTIVATION(
      3030011, "ill_formed_protocol_feature_activation", BLOCK_VALIDATE),
  INVALID_BLOCK_EXTENSION(3030012, "invalid_block_extension", BLOCK_VALIDATE),
  ILL_FORMED_ADDITIONAL_BLOCK_SIGNATURES_EXTENSION(
      3030013, "ill_formed_additional_block_signatures_extension", BLOCK_VALIDATE),
  INVALID_QC_CLAIM(3030014, "invalid_qc_claim", BLOCK_VALIDATE),
  INVALID_QC(3030015, "invalid_qc", BLOCK_VALIDATE),
  INVALID_QC_SIGNATURE(3030016, "invalid_qc_signature", BLOCK_VALIDATE),

  TRANSACTION(3040000, "transaction_exception", CHAIN),
  TX_DECOMPRESSION_ERROR(3040001, "tx_decompression_error", TRANSACTION),
  TX_NO_AUTHS(3040003, "tx_no_auths", TRANSACTION),
  EXPIRED_TX(3040005, "expired_tx_exception", TRANSACTION),
  TX_EXP_TOO_FAR(3040006, "tx_exp_too_far_exception", TRANSACTION),
  INVALID_REF_BLOCK(3040007, "invalid_ref_block_exception", TRANSACTION),
  TX_DUPLICATE(3040008, "tx_duplicate", TRANSACTION),
  DEFERRED_TX_DUPLICATE(3040009, "deferred_tx_duplicate", TRANSACTION),
  CFA_INSIDE_GENERATED_TX(3040010, "cfa_inside_generated_tx", TRANSACTION),
  TX_NOT_FOUND(3040011, "tx_not_found", TRANSACTION),
  TOO_MANY_TX_AT_ONCE(3040012, "too_many_tx_at_once", TRANSACTION),
  UNKNOWN_TRANSACTION_COMPRESSION(3040014, "unknown_transaction_compression", TRANSACTION),
  INVALID_TRANSACTION_EXTENSION(3040015, "invalid_transaction_extension", TRANSACTION),
  ILL_FORMED_DEFERRED_TRANSACTION_GENERATION_CONTEXT(
      3040016, "ill_formed_deferred_transaction_generation_context", TRANSACTION),
  DISALLOWED_TRANSACTION_EXTENSIONS_BAD_BLOCK(
      3040017, "disallowed_transaction_extensions_bad_block_exception", TRANSACTION),
  TX_RESOURCE_EXHAUSTION(3040018, "tx_resource_exhaustion", TRANSACTION),

  ACTION_VALIDATE(3050000, "action_validate_exception", CHAIN),
  ACCOUNT_NAME_EXISTS(3050001, "account_name_exists_exception", ACTION_VALIDATE),
  INVALID_ACTION_ARGS(3050002, "invalid_action_args_exception", ACTION_VALIDATE),
  EOSIO_ASSERT_MESSAGE(3050003, "eosio_assert_message_exception", ACTION_VALIDATE),
  EOSIO_ASSERT_CODE(3050004, "eosio_assert_code_exception", ACTION_VALIDATE),
  ACTION_NOT_FOUND(3050005, "action_not_found_exception", ACTION_VALIDATE),
  UNACCESSIBLE_API(3050007, "unaccessible_api", ACTION_VALIDATE),
  ABORT_CALLED(3050008, "abort_called", ACTION_VALIDATE),
  INLINE_ACTION_TOO_BIG(3050009, "inline_action_too_big", ACTION_VALIDATE),
  UNAUTHORIZED_RAM_USAGE_INCREASE(3050010, "unauthorized_ram_usage_increase", ACTION_VALIDATE),
  RESTRICTED_ERROR_CODE(3050011, "restricted_error_code_exception", ACTION_VALIDATE),
  ACTION_RETURN_VALUE(3050014, "action_return_value_exception", ACTION_VALIDATE),

  DATABASE(3060000, "database_exception", CHAIN),
  PERMISSION_QUERY(3060001, "permission_query_exception", DATABASE),
  ACCOUNT_QUERY(3060002, "account_query_exception", DATABASE),
  CONTRACT_TABLE_QUERY(3060003, "contract_table_query_exception", DATABASE),
  BAD_DATABASE_VERSION(3060005, "bad_database_version_exception", DATABASE),

  WASM(3070000, "wasm_exception", CHAIN),
  WASM_EXECUTION_ERROR(3070002, "wasm_execution_error", WASM),
  WASM_SERIALIZATION_ERROR(3070003, "wasm_serialization_error", WASM),
  OVERLAPPING_MEMORY_ERROR(3070004, "overlapping_memory_error", WASM),

  RESOURCE_EXHAUSTED(3080000, "resource_exhausted_exception", CHAIN),
  RAM_USAGE_EXCEEDED(3080001, "ram_usage_exceeded", RESOURCE_EXHAUSTED),
  TX_NET_USAGE_EXCEEDED(3080002, "tx_net_usage_exceeded", RESOURCE_EXHAUSTED),
  BLOCK_NET_USAGE_EXCEEDED(3080003, "block_net_usage_exceeded", RESOURCE_EXHAUSTED),
  TX_CPU_USAGE_EXCEEDED(3080004, "tx_cpu_usage_exceeded", RESOURCE_EXHAUSTED),
  BLOCK_CPU_USAGE_EXCEEDED(3080005, "block_cpu_usage_exceeded", RESOURCE_EXHAUSTED),
  DEADLINE(3080006, "deadline_exception", RESOURCE_EXHAUSTED),
  GREYLIST_NET_USAGE_EXCEEDED(3080007, "greylist_net_usage_exceeded", RESOURCE_EXHAUSTED),
  GREYLIST_CPU_USAGE_EXCEEDED(3080008, "greylist_cpu_usage_exceeded", RESOURCE_EXHAUSTED),
  INTERRUPT(3080011, "interrupt_exception", RESOURCE_EXHAUSTED),
  LEEWAY_DEADLINE(3081001, "leeway_deadline_exception", DEADLINE),

  AUTHORIZATION(3090000, "authorization_exception", CHAIN),
  TX_DUPLICATE_SIG(3090001, "tx_duplicate_sig", AUTHORIZATION),
  TX_IRRELEVANT_SIG(3090002, "tx_irrelevant_sig", AUTHORIZATION),
  UNSATISFIED_AUTHORIZATION(3090003, "unsatisfied_authorization", AUTHORIZATION),
  MISSING_AUTH(3090004, "missing_auth_exception", AUTHORIZATION),
  IRRELEVANT_AUTH(3090005, "irrelevant_auth_exception", AUTHORIZATION),
  INVALID_PERMISSION(3090007, "invalid_permission", AUTHORIZATION),

  MISC(3100000, "misc_exception", CHAIN),
  RATE_LIMITING_STATE_INCONSISTENT(3100001, "rate_limiting_state_inconsistent", MISC),
  UNKNOWN_BLOCK(3100002, "unknown_block_exception", MISC),
  UNKNOWN_TRANSACTION(3100003, "unknown_transaction_exception", MISC),
  SUBJECTIVE_BLOCK_PRODUCTION(3100006, "subjective_block_production_exception", MISC),
  UNSUPPORTED_FEATURE(3100008, "unsupported_feature", MISC),
  JSON_PARSE(3100010, "json_parse_exception", MISC),
  SIG_VARIABLE_SIZE_LIMIT(3100011, "sig_variable_size_limit_exception", MISC),

  PLUGIN(3110000, "plugin_exception", CHAIN),
  MISSING_CHAIN_API_PLUGIN(3110001, "missing_chain_api_plugin_exception", PLUGIN),
  MISSING_WALLET_API_PLUGIN(3110002, "missing_wallet_api_plugin_exception", PLUGIN),
  MISSING_HISTORY_API_PLUGIN(3110003, "missing_history_api_plugin_exception", PLUGIN),
  MISSING_NET_API_PLUGIN(3110004, "missing_net_api_plugin_exception", PLUGIN),
  PLUGIN_CONFIG(3110006, "plugin_config_exception", PLUGIN),

  WALLET(3120000, "wallet_exception", CHAIN),
  WALLET_EXIST(3120001, "wallet_exist_exception", WALLET),
  WALLET_NONEXISTENT(3120002, "wallet_nonexistent_exception", WALLET),
  WALLET_LOCKED(3120003, "wallet_locked_exception", WALLET),
  WALLET_MISSING_PUB_KEY(3120004, "wallet_missing_pub_key_exception", WALLET),
  WALLET_INVALID_PASSWORD(3120005, "wallet_invalid_password_exception", WALLET),
  WALLET_NOT_AVAILABLE(3120006, "wallet_not_available_exception", WALLET),
  WALLET_UNLOCKED(3120007, "wallet_unlocked_exception", WALLET),
  KEY_EXIST(3120008, "key_exist_exception", WALLET),
  KEY_NONEXISTENT(3120009, "key_nonexistent_exception", WALLET),
  UNSUPPORTED_KEY_TYPE(3120010, "unsupported_key_type_exception", WALLET),
  INVALID_LOCK_TIMEOUT(3120011, "invalid_lock_timeout_exception", WALLET),

  WHITELIST_BLACKLIST(3130000, "whitelist_blacklist_exception", CHAIN),
  ACTOR_WHITELIST(3130001, "actor_whitelist_exception", WHITELIST_BLACKLIST),
  ACTOR_BLACKLIST(3130002, "actor_blacklist_exception", WHITELIST_BLACKLIST),
  CONTRACT_WHITELIST(3130003, "contract_whitelist_exception", WHITELIST_BLACKLIST),
  CONTRACT_BLACKLIST(3130004, "contract_blacklist_exception", WHITELIST_BLACKLIST),
  ACTION_BLACKLIST(3130005, "action_blacklist_exception", WHITELIST_BLACKLIST),
  KEY_BLACKLIST(3130006, "key_blacklist_exception", WHITELIST_BLACKLIST),

  CONTROLLER_EMIT_SIGNAL(3140000, "controller_emit_signal_exception", CHAIN),
  CHECKPOINT(3140001, "checkpoint_exception", CONTROLLER_EMIT_SIGNAL),

  CONTRACT(3160000, "contract_exception", CHAIN),
  INVALID_TABLE_PAYER(3160001, "invalid_table_payer", CONTRACT),
  TABLE_ACCESS_VIOLATION(3160002, "table_access_violation", CONTRACT),
  INVALID_TABLE_ITERATOR(3160003, "invalid_table_iterator", CONTRACT),
  TABLE_OPERATION_NOT_PERMITTED(3160005, "table_operation_not_permitted", CONTRACT),
  INVALID_CONTRACT_VM_TYPE(3160006, "invalid_contract_vm_type", CONTRACT),
  INVALID_CONTRACT_VM_VERSION(3160007, "invalid_contract_vm_version", CONTRACT),
  SET_EXACT_CODE(3160008, "set_exact_code", CONTRACT),
  WASM_FILE_NOT_FOUND(3160009, "wasm_file_not_found", CONTRACT),
  ABI_FILE_NOT_FOUND(3160010, "abi_file_not_found", CONTRACT),
  KV_BAD_ITER(3160012, "kv_bad_iter", CONTRACT),
  KV_LIMIT_EXCEEDED(3160013, "kv_limit_exceeded", CONTRACT),
  KV_UNKNOWN_PARAMETERS_VERSION(3160014, "kv_unknown_parameters_version", CONTRACT),
  WASM_CONFIG_UNKNOWN_VERSION(3160015, "wasm_config_unknown_version", CONTRACT),
  CONFIG_PARSE_ERROR(3160016, "config_parse_error", CONTRACT),

  PRODUCER(3170000, "producer_exception", CHAIN),
  PRODUCER_PRIV_KEY_NOT_FOUND(3170001, "producer_priv_key_not_found", PRODUCER),
  PRODUCER_DOUBLE_CONFIRM(3170003, "producer_double_confirm", PRODUCER),
  PRODUCER_SCHEDULE(3170004, "producer_schedule_exception", PRODUCER),
  SNAPSHOT_EXISTS(3170008, "snapshot_exists_exception", PRODUCER),
  SNAPSHOT_FINALIZATION(3170009, "snapshot_finalization_exception", PRODUCER),
  INVALID_PROTOCOL_FEATURES_TO_ACTIVATE(3170010, "invalid_protocol_features_to_activate", PRODUCER),
  NO_BLOCK_SIGNATURES(3170011, "no_block_signatures", PRODUCER),
  DUPLICATE_SNAPSHOT_REQUEST(3170013, "duplicate_snapshot_request", PRODUCER),
  SNAPSHOT_REQUEST_NOT_FOUND(3170014, "snapshot_request_not_found", PRODUCER),
  INVALID_SNAPSHOT_REQUEST(3170015, "invalid_snapshot_request", PRODUCER),
  SNAPSHOT_EXECUTION(3170016, "snapshot_execution_exception", PRODUCER),
  INVALID_PAUSE_AT_BLOCK_REQUEST(3170017, "invalid_pause_at_block_request", PRODUCER),

  BLOCK_LOG(3190000, "block_log_exception", CHAIN),
  BLOCK_LOG_UNSUPPORTED_VERSION(3190001, "block_log_unsupported_version", BLOCK_LOG),

  HTTP(3200000, "http_exception", CHAIN),
  HTTP_REQUEST_FAIL(3200005, "http_request_fail", HTTP),
  INVALID_HTTP_REQUEST(3200006, "invalid_http_request", HTTP),

  RESOURCE_LIMIT(3210000, "resource_limit_exception", CHAIN),

  CONTRACT_API(3230000, "contract_api_exception", CHAIN),
  CRYPTO_API(3230001, "crypto_api_exception", CONTRACT_API),
  DB_API(3230002, "db_api_exception", CONTRACT_API),
  ARITHMETIC(3230003, "arithmetic_exception", CONTRACT_API),

  SNAPSHOT(3240000, "snapshot_exception", CHAIN),

  PROTOCOL_FEATURE(3250000, "protocol_feature_exception", CHAIN),
  PROTOCOL_FEATURE_BAD_BLOCK(3250002, "protocol_feature_bad_block_exception", PROTOCOL_FEATURE),

  FINALIZER(3260000, "finalizer_exception", CHAIN),
  FINALIZER_SAFETY(3260001, "finalizer_safety_exception", FINALIZER);

  private final int code;
  private final String wireName;
  private final @Nullable ErrorCode parent;

  ErrorCode(int code, String wireName, @Nullable ErrorCode parent) {
    this.code = code;
    this.wireName = wireName;
    this.parent = parent;
  }

  /** The error with this number, if there is one. */
  public static Optional<ErrorCode> withCode(long code) {
    return Arrays.stream(values()).filter(error -> error.code == code).findFirst();
  }

  public int code() {
    return code;
  }

  public String wireName() {
    return wireName;
  }

  /** The more general error that this one refines; empty for {@link #UNSPECIFIED}, the root. */
  public Optional<ErrorCode> parent() {
    return Optional.ofNullable(parent);
  }

  /** One sentence on what to do about this error. */
  public String advice() {
    return ErrorAdvice.of(this);
  }

  /** Whether this is {@code kind} or one of its descendants. */
  public boolean isKindOf(ErrorCode kind) {
    return this == kind || (parent != null && parent.isKindOf(kind));
  }

  /** An exception to throw, whose detail names the offending values. */
  public ChainException because(String detail) {
    return new ChainException(this, detail);
  }

  /**
   * Runs work, and reports under this code whatever it is refused with that is no error of the
   * chain's own.
   */
  @CanIgnoreReturnValue
  public <T> T covering(Supplier<T> work) {
    try {
      return work.get();
    } catch (ChainException error) {
      throw error.isKindOf(CHAIN) ? error : because(error.detail());
    }
  }
}
