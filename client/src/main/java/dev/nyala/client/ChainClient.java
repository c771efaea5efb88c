package dev.nyala.client;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Compression;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A node's {@code /v1/chain}. Its methods throw {@link ApiException} if the node refuses, and
 * {@link ConnectionException} if it does not answer.
 */
public final class ChainClient {
  private static final Duration LIFETIME = Duration.ofSeconds(30);

  private final ApiConnection api;
  private final Abis abis = new Abis(this::abi);

  public ChainClient(ApiConnection api) {
    this.api = api;
  }

  /** Calls any route of {@code /v1/chain}, such as {@code get_table_by_scope}. */
  @CanIgnoreReturnValue
  public Json call(String route, JsonContent parameters) {
    return api.call("/v1/chain/" + route, parameters);
  }

  public ChainInfo info() {
    return ChainInfo.read(api.call("/v1/chain/get_info"));
  }

  /** Builds actions with the ABIs that this chain has. */
  public Abis abis() {
    return abis;
  }

  public Optional<AbiDefinition> abi(Name account) {
    return Optional.of(packedAbi(account))
        .filter(packed -> !packed.isEmpty())
        .map(packed -> AbiDefinition.read(new ByteReader(packed)));
  }

  /** The ABI as the account stores it; no bytes if it has none. */
  public Bytes packedAbi(Name account) {
    return fromBase64(call("get_raw_abi", JsonObject.of("account_name", account)).get("abi"));
  }

  /** A contract's module and its packed ABI. Either has no bytes if the account lacks it. */
  public record Contract(Bytes code, Bytes packedAbi) {}

  public Contract contract(Name account) {
    Json reply = call("get_raw_code_and_abi", JsonObject.of("account_name", account));
    return new Contract(fromBase64(reply.get("wasm")), fromBase64(reply.get("abi")));
  }

  /** A permission of an account. The parent of {@code owner} is the empty name. */
  public record Permission(Name name, Name parent, Authority authority) {}

  public List<Permission> permissions(Name account) {
    return call("get_account", JsonObject.of("account_name", account))
        .get("permissions")
        .list(
            each ->
                new Permission(
                    each.get("perm_name").name(),
                    each.get("parent").name(),
                    AuthorityJson.readAuthority(each.get("required_auth"))));
  }

  public List<Asset> balances(Name contract, Name account) {
    return call("get_currency_balance", JsonObject.of("code", contract).with("account", account))
        .list(each -> Asset.of(each.string()));
  }

  /** The row whose primary key is a name. */
  public Optional<Json> row(Name contract, Name scope, Name table, Name key) {
    String bound = asNumber(key);
    JsonObject query =
        query(contract, scope, table).with("lower_bound", bound).with("upper_bound", bound);
    return call("get_table_rows", query).get("rows").elements().stream().findFirst();
  }

  /** Every row of a table by its primary key, fetched a page at a time as the stream is read. */
  public Stream<Json> rows(Name contract, Name scope, Name table) {
    Function<String, Json> pageFrom =
        key -> call("get_table_rows", query(contract, scope, table).with("lower_bound", key));
    return Stream.iterate(
            Optional.of(pageFrom.apply("")),
            Optional::isPresent,
            last ->
                last.filter(page -> page.get("more").bool())
                    .map(page -> pageFrom.apply(page.get("next_key").text())))
        .flatMap(page -> page.orElseThrow().get("rows").elements().stream());
  }

  /** Those of {@code available} that satisfy the transaction's authorizations. */
  public SortedSet<PublicKey> requiredKeys(Transaction transaction, Set<PublicKey> available) {
    JsonObject request =
        JsonObject.of("transaction", TransactionJson.undecoded(transaction))
            .with("available_keys", available);
    return new TreeSet<>(
        call("get_required_keys", request)
            .get("required_keys")
            .list(each -> PublicKey.parse(each.string())));
  }

  /**
   * Signs actions as one transaction, and sends it.
   *
   * @return its {@code transaction_id}, and its trace as {@code processed}. It is not final yet.
   */
  @CanIgnoreReturnValue
  public Json transact(Signer signer, List<Action> actions) {
    ChainInfo info = info();
    Transaction transaction =
        Transaction.of(info.expirationIn(LIFETIME), info.lastIrreversibleBlockId(), actions);
    PackedTransaction packed =
        signer
            .sign(
                SignedTransaction.unsigned(transaction),
                requiredKeys(transaction, signer.publicKeys()),
                info.chainId())
            .pack(Compression.NONE);
    return call("send_transaction", out -> TransactionJson.packed(out, packed));
  }

  private static JsonObject query(Name contract, Name scope, Name table) {
    return JsonObject.of("json", true)
        .with("code", contract)
        .with("scope", asNumber(scope))
        .with("table", table)
        .with("limit", 1_000);
  }

  /** A node would take a name of digits alone for a number. */
  private static String asNumber(Name name) {
    return Long.toUnsignedString(name.bits());
  }

  /** Older nodes pad with one sign too many. */
  private static Bytes fromBase64(Json text) {
    return Bytes.wrap(Base64.getDecoder().decode(text.text().replace("=", "")));
  }
}
