package dev.nyala.node.fork;

import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.CodeRow;
import dev.nyala.chain.state.PermissionLinkRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.PermissionUsageRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.state.UsageAccumulator;
import dev.nyala.chainbase.FetchedRows;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.client.ApiException;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.math.BigInteger;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/** Fetches an account with its ABI, permissions and resources; and, apart, its code. */
record AccountFetcher(SourceApi source, ForkPoint point) {
  /** The indices whose keys begin with an account's name. */
  static final List<Index<?>> BY_ACCOUNT =
      List.of(
          Tables.ACCOUNTS,
          Tables.ACCOUNT_METADATA,
          Tables.PERMISSIONS,
          Tables.PERMISSIONS_BY_PARENT,
          Tables.PERMISSION_USAGE,
          Tables.PERMISSION_LINKS,
          Tables.PERMISSION_LINKS_BY_PERMISSION,
          Tables.RESOURCE_USAGE);

  private static final BigInteger MILLIONTHS = BigInteger.valueOf(1_000_000);

  FetchedRows account(Name name) {
    var fetchedRows = new FetchedRows();
    abiOf(name).ifPresent(abi -> add(fetchedRows, name, abi, ask("get_account", name)));
    KeyRange keys = KeyRange.prefix(Key.of(name.bits()));
    BY_ACCOUNT.forEach(index -> fetchedRows.complete(index, keys));
    return fetchedRows.complete(
        Tables.RESOURCE_LIMITS, KeyRange.only(ResourceLimitsRow.key(false, name)));
  }

  /** Empty if there is no such account. */
  private Optional<Json> abiOf(Name name) {
    try {
      return Optional.of(ask("get_raw_abi", name));
    } catch (ApiException refusal) {
      if (deniesAccount(refusal)) {
        return Optional.empty();
      }
      throw refusal;
    }
  }

  /** Older releases say so only in words, which a gateway may use for an API key as well. */
  static boolean deniesAccount(ApiException refusal) {
    boolean isOfNodeos = !refusal.is(ErrorCode.HTTP_REQUEST_FAIL);
    return refusal.is(ErrorCode.ACCOUNT_QUERY)
        || (isOfNodeos && refusal.details().contains("unknown key"));
  }

  CodeRow code(AccountMetadataRow account) {
    Bytes code = base64(ask("get_raw_code_and_abi", account.name()).get("wasm"));
    if (!Digest.of(code).equals(account.codeHash())) {
      throw SourceApi.lacking(
          "%s has had its code replaced on the source since the fork read the account. Fork anew"
              .formatted(account.name()));
    }
    return new CodeRow(0, account.codeHash(), code, 1, point.blockNum(), 0, 0);
  }

  private Json ask(String route, Name name) {
    return source.call(
        route,
        out ->
            out.field("account_name", name)
                .optionalField("block_num", point.pinnedBlock(), JsonWriter::number));
  }

  private void add(FetchedRows fetchedRows, Name name, Json abi, Json account) {
    long id = ForkIds.of(AccountRow.key(name));
    var created = BlockTimestamp.of(account.get("created").text());
    fetchedRows.add(Tables.ACCOUNTS, new AccountRow(id, name, created, base64(abi.get("abi"))));
    Digest codeHash = abi.get("code_hash").digest();
    TimePoint codeSet = TimePoint.of(account.get("last_code_update").text());
    fetchedRows.add(
        Tables.ACCOUNT_METADATA,
        new AccountMetadataRow(name, 0, 0, 0, 0, codeHash, codeSet, 0, 0, 0)
            .withPrivileged(account.get("privileged").bool()));
    for (Json permission : account.get("permissions").elements()) {
      addPermission(fetchedRows, name, permission, created.toTimePoint());
    }
    addLinks(
        fetchedRows, name, SystemNames.ANY_PERMISSION, account.get("eosio_any_linked_actions"));
    addResources(fetchedRows, id, name, account);
  }

  private static void addPermission(
      FetchedRows fetchedRows, Name owner, Json json, TimePoint created) {
    Name name = json.get("perm_name").name();
    fetchedRows.add(
        Tables.PERMISSIONS,
        new PermissionRow(
            ForkIds.of(PermissionRow.key(owner, name)),
            json.get("parent").name(),
            owner,
            name,
            created,
            AuthorityJson.readAuthority(json.get("required_auth"))));
    fetchedRows.add(Tables.PERMISSION_USAGE, new PermissionUsageRow(owner, name, created));
    addLinks(fetchedRows, owner, name, json.get("linked_actions"));
  }

  private static void addLinks(FetchedRows fetchedRows, Name owner, Name permission, Json links) {
    if (!links.isArray()) {
      throw SourceApi.lacking(
          "the source does not list linked permissions. Fork a node of Leap 3.1 or later");
    }
    // Consecutive ids keep the links in the order of their creation.
    long id = ForkIds.of(PermissionRow.key(owner, permission));
    for (Json link : links.elements()) {
      Name action = link.find("action").map(Json::name).orElse(Name.EMPTY);
      fetchedRows.add(
          Tables.PERMISSION_LINKS,
          new PermissionLinkRow(id++, owner, link.get("account").name(), action, permission));
    }
  }

  private void addResources(FetchedRows fetchedRows, long id, Name name, Json account) {
    boolean sendsEdits = name.equals(SystemNames.NULL_ACCOUNT);
    long net = sendsEdits ? -1 : account.get("net_weight").int64();
    long cpu = sendsEdits ? -1 : account.get("cpu_weight").int64();
    // A weight that changes is taken off the total, which was read before it.
    if (net > point.resources().totalNetWeight() || cpu > point.resources().totalCpuWeight()) {
      throw SourceApi.lacking(
          name + " has staked more by now than the whole chain had at the fork. Fork anew");
    }
    fetchedRows.add(
        Tables.RESOURCE_LIMITS,
        new ResourceLimitsRow(id, false, name, net, cpu, account.get("ram_quota").int64()));
    fetchedRows.add(
        Tables.RESOURCE_USAGE,
        new ResourceUsageRow(
            name,
            usageOf(
                account.get("net_limit"), point.resourceConfig().accountNetUsageAverageWindow()),
            usageOf(
                account.get("cpu_limit"), point.resourceConfig().accountCpuUsageAverageWindow()),
            account.get("ram_usage").int64()));
  }

  /** Usage that came after the fork's block counts as that block's, since time cannot run back. */
  private UsageAccumulator usageOf(Json limit, long window) {
    BigInteger used = limit.get("used").whole().max(BigInteger.ZERO);
    long slot =
        limit
            .find("last_usage_update_time")
            .map(time -> Math.min(BlockTimestamp.of(time.text()).slot(), point.time().slot()))
            .orElse(point.time().slot());
    long average = used.multiply(MILLIONTHS).divide(BigInteger.valueOf(window)).longValue();
    return new UsageAccumulator(slot, average, 0);
  }

  /** Some releases pad with one sign too many. */
  private static Bytes base64(Json text) {
    return Bytes.wrap(Base64.getDecoder().decode(text.string().replace("=", "")));
  }
}
