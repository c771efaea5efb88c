package dev.nyala.node.fork;

import static java.math.BigInteger.ONE;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.Json;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/**
 * One order of one table, through nodeos's {@code get_table_rows}. That route gives rows without
 * their keys. The only key that it tells is that of the row after a page, so keys are found by
 * choosing where pages end.
 *
 * @param position as {@code index_position}: 1 for the primary keys
 */
record StockIndex(SourceApi source, ContractTableRow table, int position, KeyScale scale) {
  /** The most that nodeos gives at once. */
  static final int PAGE = 1_000;

  /** The most that one fetch reads through. */
  static final int MAX_PAGES = 100;

  /** How many floats are tried among those that {@code next_key} prints alike. */
  private static final int MAX_KEYS_TRIED = 50;

  /** The payer is that of the index entry. */
  record Row(Bytes value, Name payer) {}

  /** {@code nextKey} is present if rows are left in the range. */
  record Page(List<Row> rows, Optional<String> nextKey) {}

  /** A row, and its key in this order. */
  record Hit(BigInteger key, Name payer) {}

  static StockIndex primary(SourceApi source, ContractTableRow table) {
    return new StockIndex(source, table, 1, new KeyScale(SecondaryKind.UINT64));
  }

  static StockIndex secondary(SourceApi source, ContractTableRow table, SecondaryKind kind) {
    int number = (int) (table.table().bits() & (SecondaryKind.MAX_INDICES - 1));
    return new StockIndex(source, table, number + 2, new KeyScale(kind));
  }

  /** Both bounds are included. The source's time limit may end a page early. */
  Page page(BigInteger low, BigInteger high, boolean ascending, int limit) {
    BigInteger lower = low.max(scale.min());
    BigInteger upper = scale.floor(high);
    if (lower.compareTo(upper) > 0) {
      return new Page(List.of(), Optional.empty());
    }
    Json reply =
        source.call(
            "get_table_rows",
            out ->
                out.field("code", table.code())
                    .field("scope", Long.toUnsignedString(table.scope().bits()))
                    .field("table", SecondaryKind.indexTable(table.table(), 0))
                    .field("index_position", String.valueOf(position))
                    .field("key_type", scale.keyType())
                    .field("encode_type", "hex")
                    .field("lower_bound", lower.equals(scale.min()) ? "" : scale.textAt(lower))
                    .field("upper_bound", upper.equals(scale.max()) ? "" : scale.textAt(upper))
                    .field("reverse", !ascending)
                    .field("limit", limit)
                    .field("show_payer", true)
                    .field("json", false));
    return new Page(
        reply.get("rows").list(row -> new Row(row.get("data").hex(), row.get("payer").name())),
        reply.get("more").bool() ? Optional.of(reply.get("next_key").text()) : Optional.empty());
  }

  /** The rows that have exactly this key. */
  Page at(BigInteger key, boolean ascending) {
    return page(key, key, ascending, PAGE);
  }

  /** The first key that a search between the bounds meets. */
  Optional<BigInteger> seek(BigInteger low, BigInteger high, boolean ascending) {
    return page(low, high, ascending, 0)
        .nextKey()
        .map(told -> scale.isFloat() ? exactFloat(told, low, high, ascending) : scale.near(told));
  }

  private BigInteger exactFloat(String told, BigInteger from, BigInteger to, boolean ascending) {
    BigInteger hint = scale.near(told);
    BigInteger low = from.max(scale.justBelow(told));
    BigInteger high = to.min(scale.justAbove(told));
    boolean isExact =
        hint.compareTo(low) >= 0
            && hint.compareTo(high) <= 0
            && holdsAny(hint, hint)
            && !(ascending ? holdsAny(low, hint.subtract(ONE)) : holdsAny(hint.add(ONE), high));
    return isExact ? hint : bisect(low, high, ascending);
  }

  private BigInteger bisect(BigInteger from, BigInteger to, boolean ascending) {
    BigInteger low = from;
    BigInteger high = to;
    while (low.compareTo(high) < 0) {
      BigInteger middle = low.add(high).shiftRight(1);
      if (ascending ? holdsAny(low, middle) : !holdsAny(middle.add(ONE), high)) {
        high = middle;
      } else {
        low = middle.add(ONE);
      }
    }
    return low;
  }

  private boolean holdsAny(BigInteger low, BigInteger high) {
    return page(low, high, true, 0).nextKey().isPresent();
  }

  /** The row with these bytes among those with this key. */
  Optional<Hit> find(Bytes value, BigInteger key) {
    return at(key, true).rows().stream()
        .filter(row -> row.value().equals(value))
        .findFirst()
        .map(row -> new Hit(key, row.payer()));
  }

  /** Reads through the index for the row with these bytes, which must have no {@link Twins}. */
  Optional<Hit> search(Bytes value) {
    boolean sawAll = true;
    BigInteger low = scale.min();
    for (int pages = 0; pages < MAX_PAGES; pages++) {
      Page page = page(low, scale.max(), true, PAGE);
      int at = page.rows().stream().map(Row::value).toList().indexOf(value);
      if (at >= 0) {
        return Optional.of(hitAfter(value, low, at));
      }
      if (page.nextKey().isEmpty()) {
        if (!sawAll) {
          throw tooManyEqualKeys();
        }
        return Optional.empty();
      }
      BigInteger next = scale.justBelow(page.nextKey().get());
      sawAll &= next.compareTo(low) > 0;
      low = next.max(low.add(ONE));
    }
    throw lacking("has over " + MAX_PAGES + " pages to search for a row's key");
  }

  /** A page that ends just before a row tells its key. */
  private Hit hitAfter(Bytes value, BigInteger low, int rowsBefore) {
    Optional<BigInteger> key =
        page(low, scale.max(), true, rowsBefore).nextKey().map(scale::justBelow);
    for (int tried = 0; tried < MAX_KEYS_TRIED && key.isPresent(); tried++) {
      key = seek(key.get(), scale.max(), true);
      Optional<Hit> hit = key.flatMap(each -> find(value, each));
      if (hit.isPresent()) {
        return hit.get();
      }
      key = key.map(each -> each.add(ONE));
    }
    throw new SourceChangedException();
  }

  ChainException tooManyEqualKeys() {
    return lacking("has more rows with one secondary key than fit in a page");
  }

  ChainException twins() {
    return lacking("has two rows with the same bytes, whose keys cannot be told apart");
  }

  ChainException lacking(String why) {
    return SourceApi.lacking(
        "nodeos cannot give the table %s of %s, scope '%s': it %s. Fork a Nyala, or use --snapshot"
            .formatted(
                SecondaryKind.indexTable(table.table(), 0), table.code(), table.scope(), why));
  }
}
