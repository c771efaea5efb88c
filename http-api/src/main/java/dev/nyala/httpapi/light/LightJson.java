package dev.nyala.httpapi.light;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.Authorizers;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.light.Fact;
import dev.nyala.statehistory.light.LightTables;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * Writes the Light API's answers from one view of the index and one of the chain.
 *
 * @param network the name that URLs give this chain
 */
record LightJson(String network, LightTables index, ChainReader chain, Instant now) {
  /** As in the Light API, for the accounts of a key. */
  private static final int MAX_KEY_ACCOUNTS = 100;

  /** Anyone can give an account a token or a stake, and so make these lists long. */
  private static final int MAX_LISTED = 10_000;

  private static final Name TOKEN = Name.of("eosio.token");
  private static final Name STAT = Name.of("stat");

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss").withZone(ZoneOffset.UTC);

  long secondsBehind() {
    return Math.max(
        0, Duration.between(chain.view().head().timestamp().toInstant(), now).toSeconds());
  }

  void network(JsonWriter out) {
    BlockState head = chain.view().head();
    Optional<Symbol> token = systemToken();
    out.beginObject()
        .field("network", network)
        .field("chainid", chain.view().chainId())
        .field("description", network)
        .field("systoken", token.map(symbol -> symbol.code().toString()).orElse(""))
        .field("decimals", token.map(Symbol::decimals).orElse(0).longValue())
        .field("production", 1)
        .field("rex_enabled", 0)
        .field("sync", secondsBehind())
        .field("block_num", head.blockNum())
        .field("block_time", TIME.format(head.timestamp().toInstant()))
        .endObject();
  }

  /** The token of {@code eosio.token}, whose scope of {@code stat} is its symbol's code. */
  private Optional<Symbol> systemToken() {
    // A symbol's code is below any name that begins with a letter or a digit.
    ContractTableRow first = chain.state().first(Tables.CONTRACT_TABLES, Key.of(TOKEN.bits()));
    return Optional.ofNullable(first)
        .filter(table -> table.table().equals(STAT))
        .flatMap(table -> index.holdersOf(TOKEN, new SymbolCode(table.scope().bits())).findFirst())
        .map(balance -> balance.amount().symbol());
  }

  /** Begins the object of a route about one account. */
  JsonWriter beginAccount(JsonWriter out, Name account) {
    network(out.beginObject().field("account_name", account).key("chain"));
    return out;
  }

  @CanIgnoreReturnValue
  JsonWriter balances(JsonWriter out, Name account) {
    return list(
        out,
        "balances",
        index.balancesOf(account),
        (to, balance) ->
            to.field("contract", balance.contract())
                .field("currency", balance.amount().symbol().code())
                .field("amount", number(balance.amount()))
                .field("decimals", Integer.toString(balance.amount().symbol().decimals())));
  }

  @CanIgnoreReturnValue
  JsonWriter details(JsonWriter out, Name account) {
    out.key("resources")
        .orNull(
            index.resourcesOf(account),
            (to, held) ->
                weights(to.beginObject(), held.cpuWeight(), held.netWeight())
                    .key("ram_bytes")
                    .bare(held.ramBytes())
                    .endObject());
    permissions(out.key("permissions"), account);
    out.key("linkauth")
        .array(
            chain
                .state()
                .ascending(Tables.PERMISSION_LINKS, KeyRange.prefix(Key.of(account.bits()))),
            (to, link) ->
                to.beginObject()
                    .field("code", link.code())
                    .field("type", link.messageType())
                    .field("requirement", link.requiredPermission())
                    .endObject());
    list(
        out,
        "delegated_from",
        index.delegationsTo(account),
        (to, stake) ->
            weights(to.field("del_from", stake.from()), stake.cpuWeight(), stake.netWeight()));
    list(
        out,
        "delegated_to",
        index.delegationsBy(account),
        (to, stake) ->
            weights(to.field("account_name", stake.to()), stake.cpuWeight(), stake.netWeight()));
    return out.optionalField(
        "code",
        Optional.ofNullable(AccountMetadataRow.find(chain.state(), account))
            .filter(AccountMetadataRow::hasCode),
        (to, metadata) -> to.beginObject().field("code_hash", metadata.codeHash()).endObject());
  }

  /** The accounts that a key has a part in, by itself or through their permissions. */
  void accountsOf(JsonWriter out, PublicKey key) {
    var accounts = new TreeSet<Name>();
    var reached = new HashSet<PermissionLevel>();
    for (var wanted = new Authorizers(Set.of(), Set.of(key));
        !wanted.accounts().isEmpty() || !wanted.keys().isEmpty(); ) {
      var found = new HashSet<PermissionLevel>();
      wanted
          .matches(chain.state())
          .map(match -> match.permission().level())
          .takeWhile(level -> accounts.size() < MAX_KEY_ACCOUNTS)
          .filter(reached::add)
          .forEach(
              level -> {
                accounts.add(level.actor());
                found.add(level);
              });
      wanted = new Authorizers(found, Set.of());
    }
    byNetwork(out, List.copyOf(accounts), this::permissions);
  }

  void accountsWith(JsonWriter out, Digest codeHash) {
    byNetwork(
        out,
        index.accountsWith(codeHash).limit(MAX_LISTED).map(Fact.Code::account).toList(),
        (to, account) ->
            to.beginObject()
                .field("account_name", account)
                .field("code_hash", codeHash)
                .endObject());
  }

  /** A network that has none of the accounts is left out. */
  private void byNetwork(JsonWriter out, List<Name> accounts, BiConsumer<JsonWriter, Name> value) {
    out.beginObject();
    if (!accounts.isEmpty()) {
      network(out.key(network).beginObject().key("chain"));
      out.key("accounts").beginObject();
      accounts.forEach(account -> value.accept(out.key(account.toString()), account));
      out.endObject().endObject();
    }
    out.endObject();
  }

  private void permissions(JsonWriter out, Name account) {
    out.array(
        chain.state().ascending(Tables.PERMISSIONS, KeyRange.prefix(Key.of(account.bits()))),
        (to, permission) -> {
          to.beginObject()
              .field("perm", permission.name())
              .field("threshold", permission.auth().threshold());
          to.key("auth").beginObject().key("keys").array(permission.auth().keys(), LightJson::key);
          to.key("accounts")
              .array(permission.auth().accounts(), LightJson::level)
              .endObject()
              .endObject();
        });
  }

  private static void key(JsonWriter out, KeyWeight each) {
    out.beginObject()
        .field("pubkey", each.key())
        .field("public_key", each.key().toTypedString())
        .field("weight", each.weight())
        .endObject();
  }

  private static void level(JsonWriter out, PermissionLevelWeight each) {
    out.beginObject()
        .field("actor", each.permission().actor())
        .field("permission", each.permission().permission())
        .field("weight", each.weight())
        .endObject();
  }

  @CanIgnoreReturnValue
  private static JsonWriter weights(JsonWriter out, long cpu, long net) {
    return out.key("cpu_weight").bare(cpu).key("net_weight").bare(net);
  }

  /** A list that is cut short says so in a field of its own. */
  @CanIgnoreReturnValue
  private static <T> JsonWriter list(
      JsonWriter out, String name, Stream<T> all, BiConsumer<JsonWriter, T> fields) {
    Iterator<T> rest = all.iterator();
    out.key(name).beginArray();
    for (int count = 0; count < MAX_LISTED && rest.hasNext(); count++) {
      fields.accept(out.beginObject(), rest.next());
      out.endObject();
    }
    out.endArray();
    return rest.hasNext() ? out.field("more_" + name, true) : out;
  }

  /** An amount without its symbol. */
  static String number(Asset amount) {
    return BigDecimal.valueOf(amount.amount(), amount.symbol().decimals()).toPlainString();
  }
}
