package dev.nyala.testing;

import dev.nyala.httpapi.dev.SetupRequest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.Json;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A row to put in a contract's table with {@link TestChain#setRow}. Immutable. */
public final class Row {
  private final String key;
  private final String json;
  private final String payer;
  private final List<SetupRequest.SecondaryKey> secondaryKeys;

  private Row(
      String key, String json, String payer, List<SetupRequest.SecondaryKey> secondaryKeys) {
    this.key = key;
    this.json = json;
    this.payer = payer;
    this.secondaryKeys = secondaryKeys;
  }

  /**
   * One with its fields as JSON, or packed as a JSON string of hex.
   *
   * @param key its primary key: a number, a name or a symbol code
   */
  public static Row of(String key, String json) {
    return new Row(key, json, "", List.of());
  }

  /** The same row, in this account's RAM. By default the payer stays, or is the contract. */
  public Row paidBy(String account) {
    return new Row(key, json, account, secondaryKeys);
  }

  /**
   * The same row, with its key in the table's next secondary index. A row that is given none keeps
   * those it has.
   *
   * @param keyType i64, name, i128, i256, sha256, ripemd160, float64 or float128
   */
  public Row indexedBy(String keyType, String secondaryKey) {
    var added = new SetupRequest.SecondaryKey(keyType, "dec", secondaryKey);
    return new Row(
        key, json, payer, Stream.concat(secondaryKeys.stream(), Stream.of(added)).toList());
  }

  SetupRequest toRequest(Name contract, String scope, Name table) {
    return new SetupRequest.SetRow(
        contract,
        scope,
        table,
        key,
        Json.parse(json),
        Name.of(payer),
        Optional.of(secondaryKeys).filter(keys -> !keys.isEmpty()));
  }

  @Override
  public String toString() {
    return key + ": " + json;
  }
}
