package dev.nyala.feeds.zeromq;

import dev.nyala.chain.resource.AccountBandwidth;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.ChainConstants;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateReader;
import dev.nyala.feeds.record.FeedBlock;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.DeltaRow;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Accounts' tokens and resources. A token balance that the block changed is the block's. The logs
 * have no others, so the rest is read at the head, which is that block unless the stream lags.
 */
final class Balances {
  private static final Name ACCOUNTS = Name.of("accounts");
  private static final Name STAT = Name.of("stat");
  private static final int ASSET_BYTES = 2 * Long.BYTES;

  private record Row(Name contract, Name owner, long symbolCode) {
    static Row of(Holding holding) {
      return new Row(holding.contract(), holding.owner(), holding.symbolCode());
    }
  }

  /** The start of each row; empty if it was removed. */
  private final Map<Row, Optional<Bytes>> changed = new HashMap<>();

  /** Reads the block's changes to these holdings. */
  Balances(FeedBlock block, Stream<Holding> holdings) throws IOException {
    Set<Row> wanted = holdings.map(Row::of).collect(Collectors.toSet());
    if (wanted.isEmpty()) {
      return;
    }
    try (DeltaReader deltas = block.openDeltas()) {
      deltas.seek(DeltaReader.CONTRACT_ROW);
      for (DeltaRow delta; (delta = deltas.nextRow()) != null; ) {
        ByteReader in = delta.fields();
        Name contract = in.readName();
        Name scope = in.readName();
        if (in.readName().equals(ACCOUNTS)) {
          ContractRow row = ContractRow.read(0, in);
          var key = new Row(contract, scope, row.primaryKey());
          if (wanted.contains(key)) {
            changed.put(key, delta.present() ? Optional.of(startOf(row)) : Optional.empty());
          }
        }
      }
    }
  }

  private static Bytes startOf(ContractRow row) {
    return Bytes.wrap(row.value().slice(0, Math.min(ASSET_BYTES, row.value().size())).toArray());
  }

  /** Writes nothing unless the contract keeps that token in the usual tables. */
  void writeToken(JsonWriter out, StateReader head, Holding holding) {
    long code = holding.symbolCode();
    if (find(head, holding.contract(), new Name(code), STAT, code).isEmpty()) {
      return;
    }
    Optional<Bytes> row =
        Objects.requireNonNullElseGet(
            changed.get(Row.of(holding)),
            () -> find(head, holding.contract(), holding.owner(), ACCOUNTS, code));
    Asset balance;
    try {
      balance =
          row.map(bytes -> new ByteReader(bytes).readAsset())
              .orElse(new Asset(0, holding.symbol()));
    } catch (ChainException _) {
      return;
    }
    out.beginObject()
        .field("account_name", holding.owner())
        .field("contract", holding.contract())
        .field("balance", balance)
        .field("deleted", row.isEmpty())
        .endObject();
  }

  private static Optional<Bytes> find(
      StateReader state, Name contract, Name scope, Name table, long key) {
    return Optional.ofNullable(
            state.get(Tables.CONTRACT_TABLES, ContractTableRow.key(contract, scope, table)))
        .map(found -> state.get(Tables.CONTRACT_ROWS, ContractRow.key(found.id(), key)))
        .map(Balances::startOf);
  }

  /** Writes nothing for a name that is no account's. */
  static void writeResources(JsonWriter out, StateReader head, Name account) {
    if (head.get(Tables.RESOURCE_USAGE, ResourceUsageRow.key(account)) == null) {
      return;
    }
    ResourceLimitsRow limits = ResourceLimits.limitsOf(head, account);
    out.beginObject()
        .field("account_name", account)
        .field("ram_quota", limits.ramBytes())
        .field("ram_usage", ResourceLimits.ramUsage(head, account))
        .field("net_weight", limits.netWeight())
        .field("cpu_weight", limits.cpuWeight());
    // The time matters only for a figure that this format lacks.
    writeLimit(
        out.key("net_limit"),
        ResourceLimits.netOf(
            head, account, ChainConstants.MAX_ELASTIC_MULTIPLIER, BlockTimestamp.ZERO));
    writeLimit(
        out.key("cpu_limit"),
        ResourceLimits.cpuOf(
            head, account, ChainConstants.MAX_ELASTIC_MULTIPLIER, BlockTimestamp.ZERO));
    out.endObject();
  }

  private static void writeLimit(JsonWriter out, AccountBandwidth limit) {
    out.beginObject()
        .field("used", limit.used())
        .field("available", limit.available())
        .field("max", limit.max())
        .endObject();
  }
}
