package dev.nyala.chain.state;

import static dev.nyala.chain.state.StoredForm.numbered;
import static dev.nyala.chain.state.StoredForm.plain;

import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.InvertedIndex;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.Schema;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.Packable;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * Every table and index of the chain's state. A table's key is its row's {@code key(...)}, or
 * {@link Key#EMPTY} where it has one row.
 *
 * <p>Snapshots list rows in the order of their creation, which is what the indices by id are for.
 * Metadata and resource usage, which every transaction writes, do without one: each is created with
 * its account, and accounts are never removed.
 */
public final class Tables {
  private static final Schema.Builder BUILDER = Schema.builder();

  public static final Table<AccountRow> ACCOUNTS =
      BUILDER.table(
          "account",
          numbered(AccountRow::id, AccountRow::read)
              .withPayload(20, 0, AccountRow::abi, AccountRow::withAbi),
          row -> AccountRow.key(row.name()));
  public static final Index<AccountRow> ACCOUNTS_BY_ID = byId(ACCOUNTS, AccountRow::id);

  public static final Table<AccountMetadataRow> ACCOUNT_METADATA =
      BUILDER.table(
          "account_metadata",
          plain(AccountMetadataRow::read),
          row -> AccountMetadataRow.key(row.name()));

  public static final Table<RamCorrectionRow> RAM_CORRECTIONS =
      BUILDER.table(
          "ram_correction",
          numbered(RamCorrectionRow::id, RamCorrectionRow::read),
          row -> RamCorrectionRow.key(row.name()));
  public static final Index<RamCorrectionRow> RAM_CORRECTIONS_BY_ID =
      byId(RAM_CORRECTIONS, RamCorrectionRow::id);

  public static final Table<CodeRow> CODE =
      BUILDER.table(
          "code",
          numbered(CodeRow::id, CodeRow::read).weighing(row -> row.code().size()),
          row -> CodeRow.key(row.codeHash()));
  public static final Index<CodeRow> CODE_BY_ID = byId(CODE, CodeRow::id);

  public static final Table<PermissionRow> PERMISSIONS =
      BUILDER.table(
          "permission",
          numbered(PermissionRow::id, PermissionRow::read).weighing(Tables::authorityWeight),
          row -> PermissionRow.key(row.owner(), row.name()));
  public static final Index<PermissionRow> PERMISSIONS_BY_ID = byId(PERMISSIONS, PermissionRow::id);

  /** By owner, parent and name; without {@code owner} and {@code active}, whose place is known. */
  public static final Index<PermissionRow> PERMISSIONS_BY_PARENT =
      BUILDER.index(
          PERMISSIONS,
          "parent",
          row ->
              row.isBuiltIn()
                  ? null
                  : Key.of(row.owner().bits(), row.parent().bits(), row.name().bits()));

  /** By name and owner; without {@code owner} and {@code active}, which always exist. */
  public static final Index<PermissionRow> PERMISSIONS_BY_NAME =
      BUILDER.index(
          PERMISSIONS,
          "name",
          row -> row.isBuiltIn() ? null : Key.of(row.name().bits(), row.owner().bits()));

  /** By the keys and accounts in their authorities. Built only for a node that is asked to. */
  public static final InvertedIndex<PermissionRow> PERMISSIONS_BY_AUTHORIZER =
      BUILDER.invertedIndex(PERMISSIONS, "authorizer", row -> AuthorityTerms.of(row.auth()));

  public static final Table<PermissionUsageRow> PERMISSION_USAGE =
      BUILDER.table(
          "permission_usage",
          plain(PermissionUsageRow::read),
          row -> PermissionUsageRow.key(row.owner(), row.name()));

  public static final Table<PermissionLinkRow> PERMISSION_LINKS =
      BUILDER.table(
          "permission_link",
          numbered(PermissionLinkRow::id, PermissionLinkRow::read),
          row -> PermissionLinkRow.key(row.account(), row.code(), row.messageType()));
  public static final Index<PermissionLinkRow> PERMISSION_LINKS_BY_ID =
      byId(PERMISSION_LINKS, PermissionLinkRow::id);

  /** By account, required permission and id. */
  public static final Index<PermissionLinkRow> PERMISSION_LINKS_BY_PERMISSION =
      BUILDER.index(
          PERMISSION_LINKS,
          "permission",
          row -> Key.of(row.account().bits(), row.requiredPermission().bits(), row.id()));

  public static final Table<GlobalPropertyRow> GLOBAL_PROPERTIES =
      single("global_property", GlobalPropertyRow::read);
  public static final Table<DynamicGlobalPropertyRow> DYNAMIC_GLOBAL_PROPERTIES =
      single("dynamic_global_property", DynamicGlobalPropertyRow::read);
  public static final Table<ProtocolStateRow> PROTOCOL_STATE =
      single("protocol_state", ProtocolStateRow::read);

  public static final Table<BlockSummaryRow> BLOCK_SUMMARIES =
      BUILDER.table(
          "block_summary",
          numbered(
              BlockSummaryRow::refBlockNum,
              (refBlockNum, in) -> BlockSummaryRow.read((int) refBlockNum, in)),
          row -> BlockSummaryRow.key(row.refBlockNum()));

  public static final Table<TransactionRow> TRANSACTIONS =
      BUILDER.table(
          "transaction",
          numbered(TransactionRow::id, TransactionRow::read),
          row -> Key.of(row.id()));

  public static final Index<TransactionRow> TRANSACTIONS_BY_EXPIRATION =
      BUILDER.index(
          TRANSACTIONS, "expiration", row -> TransactionRow.key(row.expiration(), row.trxId()));

  public static final Table<GeneratedTransactionRow> GENERATED_TRANSACTIONS =
      BUILDER.table(
          "generated_transaction",
          numbered(GeneratedTransactionRow::id, GeneratedTransactionRow::read)
              .withPayload(
                  96,
                  0,
                  GeneratedTransactionRow::packedTrx,
                  GeneratedTransactionRow::withPackedTrx),
          row -> GeneratedTransactionRow.key(row.trxId()));
  public static final Index<GeneratedTransactionRow> GENERATED_TRANSACTIONS_BY_ID =
      byId(GENERATED_TRANSACTIONS, GeneratedTransactionRow::id);
  public static final Index<GeneratedTransactionRow> GENERATED_TRANSACTIONS_BY_SENDER =
      BUILDER.index(
          GENERATED_TRANSACTIONS,
          "sender",
          row -> GeneratedTransactionRow.senderKey(row.sender(), row.senderId()));

  /** By the time from which they may run, and id. */
  public static final Index<GeneratedTransactionRow> GENERATED_TRANSACTIONS_BY_DELAY =
      BUILDER.index(
          GENERATED_TRANSACTIONS,
          "delay",
          row -> Key.of(Key.signed(row.delayUntil().micros()), row.id()));

  public static final Table<ResourceLimitsRow> RESOURCE_LIMITS =
      BUILDER.table(
          "resource_limits",
          limitsForm(),
          row -> ResourceLimitsRow.key(row.pending(), row.owner()));

  /** Without the pending rows, none of which outlives its block. */
  public static final Index<ResourceLimitsRow> RESOURCE_LIMITS_BY_ID =
      BUILDER.index(RESOURCE_LIMITS, "id", row -> row.pending() ? null : Key.of(row.id()));

  public static final Table<ResourceUsageRow> RESOURCE_USAGE =
      BUILDER.table(
          "resource_usage",
          plain(ResourceUsageRow::read),
          row -> ResourceUsageRow.key(row.owner()));
  public static final Table<ResourceStateRow> RESOURCE_STATE =
      single("resource_state", ResourceStateRow::read);
  public static final Table<ResourceConfigRow> RESOURCE_CONFIG =
      single("resource_config", ResourceConfigRow::read);

  public static final Table<ContractTableRow> CONTRACT_TABLES =
      BUILDER.table(
          "contract_table",
          numbered(ContractTableRow::id, ContractTableRow::read),
          row -> ContractTableRow.key(row.code(), row.scope(), row.table()));
  public static final Index<ContractTableRow> CONTRACT_TABLES_BY_ID =
      byId(CONTRACT_TABLES, ContractTableRow::id);

  public static final Table<ContractRow> CONTRACT_ROWS =
      BUILDER.table(
          "contract_row",
          numbered(ContractRow::tableId, ContractRow::read)
              .withPayload(24, 0, ContractRow::value, ContractRow::withValue),
          row -> ContractRow.key(row.tableId(), row.primaryKey()));

  public static final Table<KeyValueRow> KEY_VALUES =
      BUILDER.table(
          "key_value",
          plain(KeyValueRow::read)
              .weighing(row -> row.key().size())
              .withPayload(8, 1, KeyValueRow::value, KeyValueRow::withValue),
          row -> KeyValueRow.key(row.contract(), row.key()));
  public static final Table<KeyValueLimitsRow> KEY_VALUE_LIMITS =
      single("key_value_limits", KeyValueLimitsRow::read);

  private static final Map<SecondaryKind, Index<SecondaryRow>> BY_SECONDARY = secondaryIndices();

  public static final Schema SCHEMA = BUILDER.build();

  private Tables() {}

  /** The secondary rows of one kind, by table id and primary key. */
  public static Table<SecondaryRow> secondaryRows(SecondaryKind kind) {
    return bySecondary(kind).table();
  }

  /** The same rows, by {@link SecondaryKind#orderedKey}. */
  public static Index<SecondaryRow> bySecondary(SecondaryKind kind) {
    return Objects.requireNonNull(BY_SECONDARY.get(kind));
  }

  private static Map<SecondaryKind, Index<SecondaryRow>> secondaryIndices() {
    var indices = new EnumMap<SecondaryKind, Index<SecondaryRow>>(SecondaryKind.class);
    for (SecondaryKind kind : SecondaryKind.values()) {
      Table<SecondaryRow> table =
          BUILDER.table(
              "secondary_".concat(kind.name().toLowerCase(Locale.ROOT)),
              numbered(
                  SecondaryRow::tableId, (tableId, in) -> SecondaryRow.read(kind, tableId, in)),
              row -> SecondaryRow.key(row.tableId(), row.primaryKey()));
      indices.put(
          kind,
          BUILDER.index(
              table,
              "key",
              row -> kind.orderedKey(row.tableId(), row.secondaryKey(), row.primaryKey())));
    }
    return indices;
  }

  private static <R> Index<R> byId(Table<R> table, ToLongFunction<R> id) {
    return BUILDER.index(table, "id", row -> Key.of(id.applyAsLong(row)));
  }

  private static <R extends Packable> Table<R> single(String name, Function<ByteReader, R> read) {
    return BUILDER.table(name, plain(read), _ -> Key.EMPTY);
  }

  /** The stored number is the id, complemented if the row is pending. */
  private static StoredForm<ResourceLimitsRow> limitsForm() {
    return numbered(
        row -> row.pending() ? ~row.id() : row.id(),
        (number, in) -> ResourceLimitsRow.read(number < 0 ? ~number : number, number < 0, in));
  }

  private static int authorityWeight(PermissionRow row) {
    Authority authority = row.auth();
    return 128 * (authority.keys().size() + authority.accounts().size() + authority.waits().size());
  }
}
