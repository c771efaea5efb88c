package dev.nyala.httpapi.chain;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiDefinition;
import java.util.List;
import java.util.Optional;

/** Finds contracts' tables and rows by name. */
final class ContractRows {
  private ContractRows() {}

  static Optional<ContractTableRow> table(StateReader state, Name code, Name scope, Name table) {
    return Optional.ofNullable(
        state.get(Tables.CONTRACT_TABLES, ContractTableRow.key(code, scope, table)));
  }

  static Optional<Bytes> value(
      StateReader state, Name code, Name scope, Name table, long primaryKey) {
    return table(state, code, scope, table)
        .map(found -> state.get(Tables.CONTRACT_ROWS, ContractRow.key(found.id(), primaryKey)))
        .map(ContractRow::value);
  }

  static Iterable<ContractRow> all(StateReader state, Name code, Name scope, Name table) {
    return table(state, code, scope, table)
        .map(found -> state.ascending(Tables.CONTRACT_ROWS, KeyRange.prefix(found.rowPrefix())))
        .orElse(List.of());
  }

  static AbiDefinition.TableType declared(Optional<Abi> abi, Name table) {
    return declared(abi.map(each -> each.definition().tables()).orElse(List.of()), table);
  }

  static AbiDefinition.TableType declared(List<AbiDefinition.TableType> tables, Name table) {
    return tables.stream()
        .filter(each -> each.name().equals(table))
        .findFirst()
        .orElseThrow(
            () ->
                ErrorCode.CONTRACT_TABLE_QUERY.because(
                    "the contract's ABI lists no table '" + table + "'"));
  }

  static <R> Iterable<R> walk(StateReader state, Index<R> index, KeyRange range, boolean reverse) {
    return reverse ? state.descending(index, range) : state.ascending(index, range);
  }
}
