package dev.nyala.node.fork;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.FetchedRows;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.Mirror;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fetches one secondary index from a nodeos, which lists it as the bytes of the rows. An entry's
 * two keys are those under which the source has the same bytes in both orders, provided that no
 * other row has them.
 */
final class StockEntries {
  /** Of rows with one key, so many get their primary keys found at a time. */
  private static final int BATCH = 8;

  private final SourceApi source;
  private final ContractTableRow table;
  private final Mirror known;
  private final Twins twins;
  private final StockIndex index;
  private final KeyScale scale;
  private final Index<SecondaryRow> order;
  private final NumberedKeys keys;

  /** The table of the rows themselves. Without it, nodeos lists no entries. */
  private final ContractTableRow rows;

  StockEntries(
      SourceApi source, ContractTableRow table, SecondaryKind kind, Mirror known, Twins twins) {
    this.source = source;
    this.table = table;
    this.known = known;
    this.twins = twins;
    index = StockIndex.secondary(source, table, kind);
    scale = index.scale();
    order = Tables.bySecondary(kind);
    keys = new NumberedKeys(table.rowPrefix(), scale.words() + 1);
    Name name = SecondaryKind.indexTable(table.table(), 0);
    ContractTableRow found =
        known.get(Tables.CONTRACT_TABLES, ContractTableRow.key(table.code(), table.scope(), name));
    if (found == null) {
      throw index.lacking("has an index and no rows");
    }
    rows = found;
  }

  FetchedRows nearest(KeyRange range, boolean ascending) {
    BigInteger start = ascending ? keys.lowestIn(range) : keys.highestIn(range);
    if (keys.lowestIn(range).compareTo(keys.highestIn(range)) > 0) {
      return new FetchedRows().complete(order, range);
    }
    BigInteger wanted = NumberedKeys.head(start);
    BigInteger key =
        (ascending ? index.seek(wanted, scale.max(), true) : index.seek(scale.min(), wanted, false))
            .orElse(null);
    var fetchedRows = new FetchedRows();
    BigInteger last;
    if (key == null) {
      last = ascending ? keys.max() : BigInteger.ZERO;
    } else {
      long firstOfKey = ascending ? 0 : -1;
      last =
          addEqual(
              fetchedRows, key, key.equals(wanted) ? start.longValue() : firstOfKey, ascending);
    }
    return fetchedRows.complete(
        order, ascending ? keys.between(start, last) : keys.between(last, start));
  }

  /** Adds the next entries with this key, from a primary key on. Returns how far that got. */
  private BigInteger addEqual(
      FetchedRows fetchedRows, BigInteger key, long from, boolean ascending) {
    StockIndex.Page page = index.at(key, ascending);
    List<StockIndex.Row> equal = page.rows();
    int first = from == (ascending ? 0 : -1) ? 0 : countBefore(equal, from, ascending);
    int end = Math.min(equal.size(), first + BATCH);
    if (first == end && page.nextKey().isPresent()) {
      throw index.tooManyEqualKeys();
    }
    long primaryKey = from;
    for (StockIndex.Row row : equal.subList(first, end)) {
      primaryKey = primaryKeyOf(row.value());
      // A row that came after the fork had found it missing stays out of the index too.
      if (rowAt(primaryKey) != null) {
        fetchedRows.add(order.table(), entry(primaryKey, new StockIndex.Hit(key, row.payer())));
      }
    }
    boolean isWhole = end == equal.size() && page.nextKey().isEmpty();
    return NumberedKeys.join(key, isWhole ? (ascending ? -1 : 0) : primaryKey);
  }

  private int countBefore(List<StockIndex.Row> equal, long primaryKey, boolean ascending) {
    int low = 0;
    int high = equal.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      int side = Long.compareUnsigned(primaryKeyOf(equal.get(middle).value()), primaryKey);
      if (ascending ? side < 0 : side > 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private long primaryKeyOf(Bytes value) {
    StockIndex primary = StockIndex.primary(source, rows);
    twins.requireNone(primary, value);
    ContractRow sample = known.last(Tables.CONTRACT_ROWS, KeyRange.prefix(rows.rowPrefix()));
    List<RowFields.Field> fields =
        sample == null ? List.of() : RowFields.ofPrimaryKey(sample.value(), sample.primaryKey());
    for (Bytes field : fields.stream().flatMap(each -> each.in(value).stream()).toList()) {
      long candidate = new ByteReader(Arrays.copyOf(field.toArray(), Long.BYTES)).readUint64();
      ContractRow row = rowAt(candidate);
      if ((row != null && row.value().equals(value))
          || primary.find(value, NumberedKeys.unsigned(candidate)).isPresent()) {
        return candidate;
      }
    }
    return primary.search(value).orElseThrow(SourceChangedException::new).key().longValue();
  }

  /** What {@code db_idx*_find_primary} asks, and no route answers. */
  FetchedRows of(long primaryKey) {
    var fetchedRows = new FetchedRows();
    if (rowAt(primaryKey) != null) {
      SecondaryRow sample = known.last(order, KeyRange.prefix(table.rowPrefix()));
      if (sample != null && sample.primaryKey() != primaryKey) {
        hitOf(primaryKey, sample)
            .ifPresent(hit -> fetchedRows.add(order.table(), entry(primaryKey, hit)));
      }
    }
    Key key = SecondaryRow.key(table.id(), primaryKey);
    return fetchedRows.complete(order.table(), KeyRange.only(key));
  }

  private Optional<StockIndex.Hit> hitOf(long primaryKey, SecondaryRow sample) {
    Bytes value = valueAtSource(primaryKey);
    twins.requireNone(StockIndex.primary(source, rows), value);
    Optional<StockIndex.Hit> hit =
        Stream.ofNullable(rowAt(sample.primaryKey()))
            .flatMap(
                row ->
                    RowFields.holding(row.value(), scale.asField(sample.secondaryKey())).stream())
            .flatMap(field -> field.in(value).stream())
            .flatMap(field -> index.find(value, scale.positionOfField(field)).stream())
            .findFirst()
            .or(() -> index.search(value));
    if (hit.isEmpty() && !valueAtSource(primaryKey).equals(value)) {
      throw new SourceChangedException();
    }
    return hit;
  }

  private Bytes valueAtSource(long primaryKey) {
    return StockIndex.primary(source, rows)
        .at(NumberedKeys.unsigned(primaryKey), true)
        .rows()
        .stream()
        .findFirst()
        .orElseThrow(
            () ->
                index.lacking(
                    "has lost the row %s since the fork read it"
                        .formatted(Long.toUnsignedString(primaryKey))))
        .value();
  }

  private @Nullable ContractRow rowAt(long primaryKey) {
    return known.get(Tables.CONTRACT_ROWS, ContractRow.key(rows.id(), primaryKey));
  }

  private SecondaryRow entry(long primaryKey, StockIndex.Hit hit) {
    return new SecondaryRow(table.id(), primaryKey, hit.payer(), scale.keyAt(hit.key()));
  }
}
