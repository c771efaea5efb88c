package dev.nyala.httpapi.chain;

import dev.nyala.chain.authorization.PermissionLinks;
import dev.nyala.chain.resource.AccountBandwidth;
import dev.nyala.chain.resource.Greylist;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.ChainConstants;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.transactions.SubjectiveBilling;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** An account's resources and permissions, and its rows in the system contract. */
public record GetAccount(Reads reads, Supplier<Greylist> greylist, SubjectiveBilling billing) {
  private static final Name TOKEN = Name.of("eosio.token");
  private static final Name ACCOUNTS = Name.of("accounts");
  private static final Name RAM_MARKET = Name.of("rammarket");
  private static final Symbol RAM_CORE = Symbol.of(4, "RAMCORE");

  /**
   * In the RAM market's row, the core token's symbol follows the supply, the RAM side and its own
   * amount.
   */
  private static final int CORE_SYMBOL_OFFSET = 16 + 24 + 8;

  private static final int ASSET_SIZE = 16;

  private record SystemRow(String field, Name table, boolean isInOwnScope, String type) {}

  private static final List<SystemRow> SYSTEM_ROWS =
      List.of(
          new SystemRow("total_resources", Name.of("userres"), true, "user_resources"),
          new SystemRow(
              "self_delegated_bandwidth", Name.of("delband"), true, "delegated_bandwidth"),
          new SystemRow("refund_request", Name.of("refunds"), true, "refund_request"),
          new SystemRow("voter_info", Name.of("voters"), false, "voter_info"),
          new SystemRow("rex_info", Name.of("rexbal"), false, "rex_balance"));

  record Params(Name accountName, Optional<Symbol> expectedCoreSymbol, Optional<Long> blockNum)
      implements Reads.AtBlock {}

  public Route route() {
    return reads.atAnyBlock(
        "get_account",
        "An account's resources and permissions.",
        Body.required(Params.class),
        this::answer);
  }

  private void answer(Params params, StateAtBlock at, JsonWriter out) {
    StateReader state = at.state();
    Name name = params.accountName();
    AccountRow account = Reads.account(state, name);
    AccountMetadataRow metadata =
        state.require(Tables.ACCOUNT_METADATA, AccountMetadataRow.key(name));
    Optional<Abi> system = reads.abiOf(state, SystemNames.EOSIO);
    out.beginObject()
        .field("account_name", name)
        .field("head_block_num", at.blockNum())
        .field("head_block_time", at.blockTime())
        .field("privileged", metadata.isPrivileged())
        .field("last_code_update", metadata.lastCodeUpdate())
        .field("created", account.creationDate());
    out.optionalField(
        "core_liquid_balance", system.flatMap(_ -> coreBalance(state, params)), JsonWriter::text);
    ResourceLimitsRow limits = ResourceLimits.limitsOf(state, name);
    out.field("ram_quota", limits.ramBytes())
        .field("net_weight", limits.netWeight())
        .field("cpu_weight", limits.cpuWeight());
    long multiple =
        greylist.get().accounts().contains(name) ? 1 : ChainConstants.MAX_ELASTIC_MULTIPLIER;
    bandwidth(
        out.key("net_limit"),
        ResourceLimits.netOf(state, name, multiple, at.blockTime()),
        account.creationDate());
    bandwidth(
        out.key("cpu_limit"),
        ResourceLimits.cpuOf(state, name, multiple, at.blockTime()),
        account.creationDate());
    out.field("ram_usage", ResourceLimits.ramUsage(state, name));
    out.key("permissions")
        .array(
            state.ascending(Tables.PERMISSIONS, KeyRange.prefix(Key.of(name.bits()))),
            (to, permission) -> {
              AuthorityJson.authority(
                  to.beginObject()
                      .field("perm_name", permission.name())
                      .field("parent", permission.parent())
                      .key("required_auth"),
                  permission.auth());
              links(to.key("linked_actions"), state, name, permission.name()).endObject();
            });
    for (SystemRow row : SYSTEM_ROWS) {
      Optional<Bytes> value =
          system.flatMap(
              _ ->
                  ContractRows.value(
                      state,
                      SystemNames.EOSIO,
                      row.isInOwnScope() ? name : SystemNames.EOSIO,
                      row.table(),
                      name.bits()));
      out.key(row.field())
          .orNull(value, (to, packed) -> system.orElseThrow().write(to, row.type(), packed));
    }
    long owed = at.isPast() ? 0 : billing.owedBy(name, reads.chain().runtime().loop().instant());
    bandwidth(
        out.key("subjective_cpu_bill_limit"),
        new AccountBandwidth(owed, 0, 0, BlockTimestamp.ZERO, 0),
        BlockTimestamp.ZERO);
    links(out.key("eosio_any_linked_actions"), state, name, SystemNames.ANY_PERMISSION).endObject();
  }

  private static void bandwidth(
      JsonWriter out, AccountBandwidth standing, BlockTimestamp ifNeverUsed) {
    out.beginObject()
        .field("used", standing.used())
        .field("available", standing.available())
        .field("max", standing.max())
        .field(
            "last_usage_update_time",
            standing.lastUsageUpdateTime().slot() == 0
                ? ifNeverUsed
                : standing.lastUsageUpdateTime())
        .field("current_used", standing.currentUsed())
        .endObject();
  }

  private static JsonWriter links(
      JsonWriter out, StateReader state, Name account, Name permission) {
    return out.array(
        PermissionLinks.requiring(state, account, permission),
        (to, link) ->
            to.beginObject()
                .field("account", link.code())
                .optionalField(
                    "action",
                    Optional.of(link.messageType()).filter(action -> !action.isEmpty()),
                    JsonWriter::text)
                .endObject());
  }

  private static Optional<Asset> coreBalance(StateReader state, Params params) {
    long symbol =
        params
            .expectedCoreSymbol()
            .map(Symbol::bits)
            .orElseGet(
                () ->
                    ContractRows.value(
                            state,
                            SystemNames.EOSIO,
                            SystemNames.EOSIO,
                            RAM_MARKET,
                            RAM_CORE.bits())
                        .filter(market -> market.size() >= CORE_SYMBOL_OFFSET + ASSET_SIZE)
                        .map(market -> wordAt(market, CORE_SYMBOL_OFFSET))
                        .orElse(0L));
    return ContractRows.value(state, TOKEN, params.accountName(), ACCOUNTS, symbol >>> 8)
        .filter(row -> row.size() >= ASSET_SIZE && wordAt(row, Long.BYTES) == symbol)
        .map(row -> new ByteReader(row).readAsset());
  }

  private static long wordAt(Bytes row, int offset) {
    return new ByteReader(row.unsafeArray(), offset, Long.BYTES).readInt64();
  }
}
