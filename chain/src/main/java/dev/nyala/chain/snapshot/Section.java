package dev.nyala.chain.snapshot;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.SecondaryKind;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The sections of a version 8 snapshot, in their order. */
public enum Section {
  HEADER("chain_snapshot_header"),
  BLOCK_STATE("block_state"),
  ACCOUNTS("account_object"),
  ACCOUNT_METADATA("account_metadata_object"),
  RAM_CORRECTIONS("account_ram_correction_object"),
  GLOBAL_PROPERTIES("global_property_object"),
  PROTOCOL_STATE("protocol_state_object"),
  DYNAMIC_GLOBAL_PROPERTIES("dynamic_global_property_object"),
  BLOCK_SUMMARIES("block_summary_object"),
  TRANSACTIONS("transaction_object"),
  GENERATED_TRANSACTIONS("generated_transaction_object"),
  CONTRACT_TABLES("table_id_object"),
  CODE("code_object"),
  CONTRACT_ROWS("key_value_object"),
  INDEX64("index64_object"),
  INDEX128("index128_object"),
  INDEX256("index256_object"),
  INDEX_DOUBLE("index_double_object"),
  INDEX_LONG_DOUBLE("index_long_double_object"),
  PERMISSIONS("permission_object"),
  PERMISSION_LINKS("permission_link_object"),
  RESOURCE_LIMITS("resource_limits::resource_limits_object"),
  RESOURCE_USAGE("resource_limits::resource_usage_object"),
  RESOURCE_STATE("resource_limits::resource_limits_state_object"),
  RESOURCE_CONFIG("resource_limits::resource_limits_config_object"),
  KEY_VALUES("kv_object"),
  KEY_VALUE_LIMITS("kv_database_config");

  static final long FILE_MAGIC = 0x30510550;
  static final long FILE_VERSION = 1;
  static final long END_OF_FILE = -1;

  private final String wireName;

  Section(String name) {
    wireName = "eosio::chain::" + name;
  }

  static Optional<Section> named(String wireName) {
    return Arrays.stream(values()).filter(section -> section.wireName.equals(wireName)).findFirst();
  }

  public String wireName() {
    return wireName;
  }

  /**
   * Whether it lists the entries of contracts' tables, as runs that each follow a table's position
   * and a count.
   */
  public boolean holdsTableEntries() {
    return compareTo(CONTRACT_ROWS) >= 0 && compareTo(INDEX_LONG_DOUBLE) <= 0;
  }

  /** The kind of index that it lists; null for any other section. */
  public @Nullable SecondaryKind secondaryKind() {
    return switch (this) {
      case INDEX64 -> SecondaryKind.UINT64;
      case INDEX128 -> SecondaryKind.UINT128;
      case INDEX256 -> SecondaryKind.UINT256;
      case INDEX_DOUBLE -> SecondaryKind.FLOAT64;
      case INDEX_LONG_DOUBLE -> SecondaryKind.FLOAT128;
      default -> null;
    };
  }

  /**
   * Those of a block's snapshot. Only a chain with key-value tables has more than nodeos writes.
   */
  public static Set<Section> of(BlockState block) {
    return EnumSet.range(
        HEADER, block.features().has(Feature.KV_DATABASE) ? KEY_VALUE_LIMITS : RESOURCE_CONFIG);
  }
}
