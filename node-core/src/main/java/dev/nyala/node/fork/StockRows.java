package dev.nyala.node.fork;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.FetchedRows;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.Mirror;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.codec.ByteReader;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Fetches rows from a nodeos. Each reply tells one key, so a walk takes a request for each row,
 * except through consecutive keys.
 */
final class StockRows implements RowFetcher {
  private static final int MAX_REMEMBERED = 1_000;

  /** So many consecutive keys make it worth asking whether more follow. */
  private static final int LONG_STREAK = 8;

  /** The key that a table's last reply told, and how many consecutive ones led up to it. */
  private record Walk(BigInteger next, int streak) {}

  private final SourceApi source;
  private final Twins twins;
  private final Cache<Long, Walk> walks = smallCache();
  private final Cache<Name, Set<Name>> declaredTables = smallCache();

  StockRows(SourceApi source) {
    this.source = source;
    twins = new Twins(source.source().hasUniqueRows());
  }

  private static <K, V> Cache<K, V> smallCache() {
    return Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_REMEMBERED).build();
  }

  @Override
  public FetchedRows rows(ContractTableRow table, KeyRange range, boolean ascending, Mirror known) {
    StockIndex index = StockIndex.primary(source, table);
    if (!declaredTables.get(table.code(), code -> tablesOf(code, known)).contains(table.table())) {
      throw index.lacking("is not in the contract's ABI");
    }
    var keys = new NumberedKeys(table.rowPrefix(), 1);
    BigInteger low = keys.lowestIn(range);
    BigInteger high = keys.highestIn(range);
    if (low.compareTo(high) >= 0) {
      List<StockIndex.Row> rows = index.page(low, high, true, 1).rows();
      return fetchedRowsOf(table, low, true, rows).complete(Tables.CONTRACT_ROWS, range);
    }
    return new Search(index, keys, ascending).from(ascending ? low : high);
  }

  private static Set<Name> tablesOf(Name code, Mirror known) {
    AccountRow account = known.get(Tables.ACCOUNTS, AccountRow.key(code));
    if (account == null || AbiDefinition.isAbsent(account.abi())) {
      return Set.of();
    }
    return AbiDefinition.read(new ByteReader(account.abi())).tables().stream()
        .map(AbiDefinition.TableType::name)
        .collect(Collectors.toSet());
  }

  /** The rows have consecutive keys. */
  private static FetchedRows fetchedRowsOf(
      ContractTableRow table, BigInteger first, boolean ascending, List<StockIndex.Row> rows) {
    var fetchedRows = new FetchedRows();
    long key = first.longValue();
    for (StockIndex.Row row : rows) {
      fetchedRows.add(
          Tables.CONTRACT_ROWS, new ContractRow(table.id(), key, row.payer(), row.value()));
      key += ascending ? 1 : -1;
    }
    return fetchedRows;
  }

  /** A step of a walk towards one end of a table. */
  private final class Search {
    private final StockIndex index;
    private final NumberedKeys keys;
    private final boolean ascending;
    private final BigInteger end;

    Search(StockIndex index, NumberedKeys keys, boolean ascending) {
      this.index = index;
      this.keys = keys;
      this.ascending = ascending;
      end = ascending ? keys.max() : BigInteger.ZERO;
    }

    FetchedRows from(BigInteger start) {
      Walk walk = walks.getIfPresent(index.table().id());
      if (walk == null || !walk.next().equals(start)) {
        return finish(start, List.of(), page(start, end, 0).nextKey().map(BigInteger::new), 0);
      }
      int streak = walk.streak();
      if (streak >= LONG_STREAK) {
        int count = Math.min(2 * streak, StockIndex.PAGE);
        BigInteger last = step(start, count - 1).min(keys.max()).max(BigInteger.ZERO);
        List<StockIndex.Row> rows = page(start, last, count).rows();
        if (rows.size() == count) { // As many rows as there are keys for.
          Optional<BigInteger> next = page(step(last, 1), end, 0).nextKey().map(BigInteger::new);
          return finish(start, rows, next, streak);
        }
        streak = 0;
      }
      StockIndex.Page page = page(start, end, 1);
      // Had the row gone since its key was told, this would be the next one.
      if (page.rows().isEmpty()
          || (RowFields.ofPrimaryKey(page.rows().getFirst().value(), start.longValue()).isEmpty()
              && !index.at(start, true).rows().equals(page.rows()))) {
        walks.invalidate(index.table().id());
        throw new SourceChangedException();
      }
      return finish(start, page.rows(), page.nextKey().map(BigInteger::new), streak);
    }

    private FetchedRows finish(
        BigInteger start, List<StockIndex.Row> rows, Optional<BigInteger> next, int streak) {
      if (next.isPresent()) {
        boolean follows = next.get().equals(step(start, rows.size()));
        walks.put(index.table().id(), new Walk(next.get(), follows ? streak + rows.size() : 0));
        if (rows.isEmpty() && follows) {
          return from(start);
        }
      }
      BigInteger last = next.map(key -> step(key, -1)).orElse(end);
      return fetchedRowsOf(index.table(), start, ascending, rows)
          .complete(
              Tables.CONTRACT_ROWS,
              ascending ? keys.between(start, last) : keys.between(last, start));
    }

    private StockIndex.Page page(BigInteger from, BigInteger to, int limit) {
      return ascending ? index.page(from, to, true, limit) : index.page(to, from, false, limit);
    }

    private BigInteger step(BigInteger key, int count) {
      return key.add(BigInteger.valueOf(ascending ? count : -count));
    }
  }

  @Override
  public FetchedRows entries(
      ContractTableRow table, SecondaryKind kind, KeyRange range, boolean ascending, Mirror known) {
    return new StockEntries(source, table, kind, known, twins).nearest(range, ascending);
  }

  @Override
  public FetchedRows entryOf(
      ContractTableRow table, SecondaryKind kind, long primaryKey, Mirror known) {
    return new StockEntries(source, table, kind, known, twins).of(primaryKey);
  }
}
