package dev.nyala.node.fork;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.execution.StateUnavailableException;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.CodeRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.FetchedRows;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.Mirror;
import dev.nyala.chainbase.Origin;
import dev.nyala.chainbase.StoreException;
import dev.nyala.chainbase.Table;
import dev.nyala.client.ApiException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Turns the chain's reads into requests to its source. */
final class SourceOrigin implements Origin {
  /**
   * How often a fetch is tried while its replies disagree, as they do if the source's state changes
   * between them.
   */
  private static final int MAX_TRIES = 4;

  private interface Fetch {
    FetchedRows run(KeyRange range, boolean ascending, Mirror known);
  }

  /** Which keys of an index the source may hold, by a range's start, and how to get them. */
  private record Way(Predicate<Key> holds, Fetch fetch) {}

  private final SourceApi source;
  private final ForkPoint point;
  private final AccountFetcher accounts;
  private final Map<Index<?>, Way> ways = new HashMap<>();
  private final Set<Table<?>> served;

  SourceOrigin(SourceApi source, ForkPoint point) {
    this.source = source;
    this.point = point;
    accounts = new AccountFetcher(source, point);
    addAccounts();
    addRows(
        point.access() == ForkPoint.Access.STOCK
            ? new StockRows(source)
            : new RawRows(source, point));
    served = ways.keySet().stream().map(Index::table).collect(Collectors.toSet());
  }

  private void addAccounts() {
    Predicate<Key> named = start -> start.word(0) != 0;
    for (Index<?> index : AccountFetcher.BY_ACCOUNT) {
      ways.put(index, new Way(named, (range, _, _) -> accounts.account(nameIn(range, 0))));
    }
    ways.put(
        Tables.RESOURCE_LIMITS,
        new Way(start -> start.word(0) == 0, (range, _, _) -> accounts.account(nameIn(range, 1))));
    ways.put(
        Tables.CODE,
        new Way(
            start -> start.length() == CodeRow.INHERITED_KEY_BYTES,
            (range, _, known) -> code(range, known)));
    ways.put(
        Tables.PERMISSIONS_BY_NAME,
        new Way(
            named, (_, _, _) -> refuse("tell whether any account has a permission of some name")));
    var scopes = new ScopeFetcher(source, point);
    addForContracts(
        Tables.CONTRACT_TABLES, (range, ascending, _) -> scopes.tables(range, ascending));
    addForContracts(Tables.KEY_VALUES, (_, _, _) -> refuse("give a contract's key-value tables"));
  }

  /** The source is not asked about a contract that only the fork has. */
  private void addForContracts(Table<?> table, Fetch fetch) {
    ways.put(
        table,
        new Way(
            start -> start.word(0) != 0,
            (range, ascending, known) -> {
              Key account = Key.of(range.start().word(0));
              return known.get(Tables.ACCOUNT_METADATA, account) == null
                  ? new FetchedRows().complete(table, KeyRange.prefix(account))
                  : fetch.run(range, ascending, known);
            }));
  }

  private void addRows(RowFetcher rows) {
    Predicate<Key> fetched = start -> ForkIds.isFetched(start.word(0));
    ways.put(
        Tables.CONTRACT_ROWS,
        new Way(
            fetched,
            (range, ascending, known) ->
                rows.rows(tableOf(range, known), range, ascending, known)));
    for (SecondaryKind kind : SecondaryKind.values()) {
      ways.put(
          Tables.bySecondary(kind),
          new Way(
              fetched,
              (range, ascending, known) ->
                  rows.entries(tableOf(range, known), kind, range, ascending, known)));
      ways.put(
          Tables.secondaryRows(kind),
          new Way(
              start -> fetched.test(start) && start.length() == 2 * Long.BYTES,
              (range, _, known) ->
                  rows.entryOf(tableOf(range, known), kind, range.start().word(1), known)));
    }
  }

  @Override
  public boolean serves(Table<?> table) {
    return served.contains(table);
  }

  /** No API lists all accounts or all contracts, so a range has to stay within its first word. */
  @Override
  public boolean mayHold(Index<?> index, KeyRange range) {
    Way way = ways.get(index);
    Key start = range.start();
    return way != null
        && start.length() >= Long.BYTES
        && start.word(0) != -1
        && way.holds().test(start)
        && range.equals(range.within(KeyRange.prefix(Key.of(start.word(0)))));
  }

  @Override
  public FetchedRows fetch(Index<?> index, KeyRange range, boolean ascending, Mirror known) {
    return explaining(
        source,
        () -> {
          for (int tries = 0; tries < MAX_TRIES; tries++) {
            try {
              FetchedRows fetchedRows =
                  requireNonNull(ways.get(index)).fetch().run(range, ascending, known);
              if (fetchedRows.reaches(index, range, ascending)) {
                return fetchedRows;
              }
            } catch (SourceChangedException _) {
              // The next try may fall between two of the source's transactions.
            }
          }
          throw new StateUnavailableException(
              "the source's answers for " + index + " do not fit together. Try again");
        });
  }

  /** Whatever a source answers, it fails the reader and not the node. */
  static <T> T explaining(SourceApi source, Supplier<T> work) {
    try {
      return work.get();
    } catch (ApiException refusal) {
      throw new StateUnavailableException(
          "the source " + source.name() + " refuses a read: " + source.describe(refusal));
    } catch (StoreException ownFault) {
      throw ownFault;
    } catch (RuntimeException failure) {
      if (failure instanceof ChainException known && known.isKindOf(ErrorCode.HTTP_REQUEST_FAIL)) {
        throw known;
      }
      throw new StateUnavailableException(
          "the source %s answers as no Antelope node does: %s"
              .formatted(source.name(), source.excerpt(failure.toString())));
    }
  }

  private FetchedRows code(KeyRange range, Mirror known) {
    Key key = range.start();
    var fetchedRows = new FetchedRows().complete(Tables.CODE, range);
    AccountMetadataRow account = known.get(Tables.ACCOUNT_METADATA, Key.of(key.word(0)));
    return account != null && CodeRow.inheritedKey(account).equals(key)
        ? fetchedRows.addAt(Tables.CODE, key, accounts.code(account))
        : fetchedRows;
  }

  private static FetchedRows refuse(String what) {
    throw SourceApi.lacking("a fork's source cannot " + what + ". Use --snapshot");
  }

  private static Name nameIn(KeyRange range, int word) {
    return new Name(range.start().word(word));
  }

  /**
   * The range begins with a table's id. Ids are learnt from tables' rows, so that row has been
   * fetched.
   */
  private static ContractTableRow tableOf(KeyRange range, Mirror known) {
    return requireNonNull(
        known.fetchedBy(Tables.CONTRACT_TABLES_BY_ID, Key.of(range.start().word(0))));
  }
}
