package dev.nyala.statehistory.vram;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Reads the protocol's tables, whose layout needs no ABI. */
record ChainTables(StateReader state) {
  static final Name SERVICES = Name.of("dappservices");

  private static final Name ENTRIES = Name.of("ipfsentry");
  private static final Name SUBSCRIPTIONS = Name.of("accountext");
  private static final Name DAPP = new Name(SymbolCode.of("DAPP").bits());

  /** In a subscription, between the provider and the package: two assets and two times. */
  private static final int USAGE_BYTES = 2 * 16 + 2 * 8;

  /** The data, if the contract has it in RAM. */
  Optional<Bytes> inRam(Name contract, ContentId id) {
    // The contract reads the hash as four words, and makes a 256-bit number of them.
    var words = new ByteReader(new ByteWriter().writeDigest(id.hash()).toBytes());
    var key = new ByteWriter();
    for (int half = 0; half < 2; half++) {
      long high = words.readUint64();
      key.writeUint64(words.readUint64()).writeUint64(high);
    }
    return rowsBy(contract, contract, ENTRIES, 0, SecondaryKind.UINT256, key.toBytes())
        .map(
            row -> {
              row.skip(Long.BYTES);
              return row.readBytes();
            })
        .filter(data -> ContentId.of(data).equals(id))
        .findFirst();
  }

  /** The package of this provider that the contract has chosen, if any. */
  Optional<Name> packageOf(Name contract, Name provider) {
    Bytes key = new ByteWriter().writeName(ServiceRequest.SERVICE).writeName(contract).toBytes();
    return rowsBy(SERVICES, DAPP, SUBSCRIPTIONS, 1, SecondaryKind.UINT128, key)
        .flatMap(row -> packageIn(row, provider))
        .findFirst();
  }

  private static Stream<Name> packageIn(ByteReader subscription, Name provider) {
    subscription.skip(3 * Long.BYTES);
    if (!subscription.readName().equals(provider)) {
      return Stream.empty();
    }
    subscription.skip(USAGE_BYTES);
    Name current = subscription.readName();
    return Stream.of(current, subscription.readName()).filter(name -> !name.isEmpty());
  }

  Optional<ByteReader> row(Name code, Name scope, Name table, long primaryKey) {
    return table(code, scope, table)
        .map(found -> state.get(Tables.CONTRACT_ROWS, ContractRow.key(found.id(), primaryKey)))
        .map(row -> new ByteReader(row.value()));
  }

  private Stream<ByteReader> rowsBy(
      Name code, Name scope, Name table, int index, SecondaryKind kind, Bytes key) {
    return table(code, scope, SecondaryKind.indexTable(table, index)).stream()
        .map(
            keys ->
                KeyRange.ALL
                    .from(kind.orderedKey(keys.id(), key, 0))
                    .through(kind.orderedKey(keys.id(), key, -1)))
        .flatMap(
            range ->
                StreamSupport.stream(
                    state.ascending(Tables.bySecondary(kind), range).spliterator(), false))
        .flatMap(entry -> row(code, scope, table, entry.primaryKey()).stream());
  }

  private Optional<ContractTableRow> table(Name code, Name scope, Name table) {
    return Optional.ofNullable(
        state.get(Tables.CONTRACT_TABLES, ContractTableRow.key(code, scope, table)));
  }
}
