package dev.nyala.httpapi.status;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.json.JsonWriter;

/**
 * Lists a page of one table's scopes, with their rows. {@code get_table_by_scope} cannot serve: its
 * pages count the contract's other tables, and its counts include secondary rows.
 */
final class TableScopes {
  private static final int PAGE_SCOPES = 25;

  /** The rows of state that one page may read. */
  private static final int MAX_STEPS = 50_000;

  private final StateReader state;
  private int steps;

  TableScopes(StateReader state) {
    this.state = state;
  }

  /** Writes the scopes from {@code from} on, and as {@code next} where the next page begins. */
  void write(Name code, Name table, long from, JsonWriter out) {
    KeyRange tables =
        KeyRange.prefix(Key.of(code.bits())).from(Key.of(code.bits(), from, table.bits()));
    String next = "";
    int listed = 0;
    out.beginObject().key("scopes").beginArray();
    for (ContractTableRow row : state.ascending(Tables.CONTRACT_TABLES, tables)) {
      boolean matches = row.table().equals(table);
      boolean isFull = ++steps > MAX_STEPS || (matches && listed == PAGE_SCOPES);
      if (isFull) {
        boolean isScopeDone = Long.compareUnsigned(row.table().bits(), table.bits()) > 0;
        long scope = row.scope().bits() + (isScopeDone ? 1 : 0);
        next = isScopeDone && scope == 0 ? "" : Long.toUnsignedString(scope);
        break;
      }
      if (matches) {
        listed++;
        write(row, out);
      }
    }
    out.endArray().field("next", next).endObject();
  }

  private void write(ContractTableRow table, JsonWriter out) {
    long rows = table.count();
    for (SecondaryKind kind : SecondaryKind.values()) {
      var entries = state.ascending(Tables.bySecondary(kind), KeyRange.prefix(table.rowPrefix()));
      for (var each = entries.iterator(); each.hasNext() && ++steps <= MAX_STEPS; each.next()) {
        rows--;
      }
    }
    var symbol = new SymbolCode(table.scope().bits());
    out.beginObject()
        .field("scope", symbol.isValid() ? symbol.toString() : table.scope().toString())
        .field("rows", rows)
        .field("is_exact", steps <= MAX_STEPS)
        .endObject();
  }
}
