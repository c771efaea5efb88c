package dev.nyala.statehistory.light;

import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;

/**
 * Where a {@link Fact} comes from: a row, whose scope is the account that it is about, or with an
 * empty table an account's code. What is stored of it is the start of the row, or the code's hash.
 */
record Source(Name account, Name table, Name contract, long primaryKey) {
  static final Name BALANCES = Name.of("accounts");
  static final Name RESOURCES = Name.of("userres");
  static final Name DELEGATIONS = Name.of("delband");

  private static final int BALANCE_BYTES = 16;
  private static final int STAKE_BYTES = 48;

  static Source codeOf(Name account) {
    return new Source(account, Name.EMPTY, Name.EMPTY, 0);
  }

  /** Reads the four words of a key from one of them on. */
  static Source in(Key key, int word) {
    return new Source(
        new Name(key.word(word)),
        new Name(key.word(word + 1)),
        new Name(key.word(word + 2)),
        key.word(word + 3));
  }

  static boolean isIndexed(Name contract, Name table) {
    return table.equals(BALANCES)
        || (contract.equals(SystemNames.EOSIO)
            && (table.equals(RESOURCES) || table.equals(DELEGATIONS)));
  }

  Key key() {
    return Key.of(account.bits(), table.bits(), contract.bits(), primaryKey);
  }

  /** What to store as a state has it; empty for nothing. */
  Bytes storedIn(StateReader state) {
    if (table.isEmpty()) {
      AccountMetadataRow metadata = AccountMetadataRow.find(state, account);
      return metadata == null ? Bytes.EMPTY : stored(metadata);
    }
    ContractTableRow rows =
        state.get(Tables.CONTRACT_TABLES, ContractTableRow.key(contract, account, table));
    ContractRow row =
        rows == null
            ? null
            : state.get(Tables.CONTRACT_ROWS, ContractRow.key(rows.id(), primaryKey));
    return row == null ? Bytes.EMPTY : stored(row);
  }

  static Bytes stored(AccountMetadataRow metadata) {
    return metadata.hasCode() ? Bytes.wrap(metadata.codeHash().toArray()) : Bytes.EMPTY;
  }

  /** Empty if the row is not of its table's usual form. */
  Bytes stored(ContractRow row) {
    int size = table.equals(BALANCES) ? BALANCE_BYTES : STAKE_BYTES;
    if (row.value().size() < size) {
      return Bytes.EMPTY;
    }
    byte[] start = new byte[size];
    row.value().copyTo(0, start, 0, size);
    try {
      boolean isUsual =
          !(factOf(start) instanceof Fact.Balance(_, _, Asset amount))
              || (amount.amount() >= 0 && amount.symbol().code().bits() == primaryKey);
      return isUsual ? Bytes.wrap(start) : Bytes.EMPTY;
    } catch (ChainException _) {
      return Bytes.EMPTY;
    }
  }

  Fact factOf(byte[] stored) {
    var in = new ByteReader(stored);
    if (table.isEmpty()) {
      return new Fact.Code(account, in.readDigest());
    }
    if (table.equals(BALANCES)) {
      return new Fact.Balance(account, contract, in.readAsset());
    }
    in.skip(Long.BYTES); // The scope again.
    if (table.equals(RESOURCES)) {
      return new Fact.Resources(
          account, in.readAsset().amount(), in.readAsset().amount(), in.readInt64());
    }
    return new Fact.Delegation(
        account, in.readName(), in.readAsset().amount(), in.readAsset().amount());
  }
}
