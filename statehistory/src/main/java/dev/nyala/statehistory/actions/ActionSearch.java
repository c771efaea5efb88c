package dev.nyala.statehistory.actions;

import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.statehistory.search.Matches;
import dev.nyala.statehistory.search.Query;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Searches one view of the action history. For one thread; close it soon. */
public final class ActionSearch implements AutoCloseable {
  /** About a second. Only two frequent terms that seldom meet take so long. */
  private static final long MAX_WORK = 30_000_000;

  /** A count that nobody insists on stops some milliseconds after the page is full. */
  private static final long MAX_CASUAL_COUNTING_WORK = 200_000;

  /**
   * What to find, among the sequence numbers from {@code least} to {@code greatest}.
   *
   * @param countUpTo how far matches are counted
   * @param countsExactly whether the count is worth as much work as the page
   */
  public record Request(
      Query query,
      long least,
      long greatest,
      boolean ascending,
      long skip,
      int limit,
      long countUpTo,
      boolean countsExactly) {}

  /**
   * The sequence numbers of a page.
   *
   * @param next where the next page begins; empty after the last
   * @param isCutShort whether the limit on work ended the page
   * @param total the matches in the whole range or, unless {@code isTotalExact}, a number that is
   *     not above them
   */
  public record Page(
      List<Long> sequences,
      OptionalLong next,
      boolean isCutShort,
      long total,
      boolean isTotalExact) {}

  /**
   * An action with what is known around it.
   *
   * @param bill present with the first action of a transaction that its block lists
   * @param abi gives the contract's, as it was then
   */
  public record Found(ActionGroup group, KeptBlock block, Optional<Bill> bill, AbiSource abi) {}

  private final ChainReader reader;
  private final PastAbis abis;
  private final CheckpointStore.Snapshot view;

  /** Takes over the reader and the tables. */
  ActionSearch(ChainReader reader, PastAbis abis) {
    this.reader = reader;
    this.abis = abis;
    view = abis.tables().view();
  }

  public ChainView chain() {
    return reader.view();
  }

  /**
   * The number of the first action of a block or a later one; the greatest long if there is none.
   */
  public long firstFrom(long blockNum) {
    return ActionTables.firstSequenceFrom(view, blockNum);
  }

  /** Likewise, for a time. */
  public long firstFrom(Instant time) {
    long low = 0;
    for (long high = 1L << Integer.SIZE; low < high; ) {
      long middle = (low + high) / 2;
      CheckpointStore.Entry block =
          view.first(ActionTables.BLOCKS, KeyRange.ALL.from(Key.of(middle)));
      if (block != null && KeptBlock.read(block.value()).time().toInstant().isBefore(time)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return firstFrom(low);
  }

  public Page find(Request request) {
    var matches =
        new Matches(
            view,
            ActionTables.POSTINGS,
            request.query(),
            request.least(),
            request.greatest(),
            request.ascending());
    var page = new ArrayList<Long>();
    long count = 0;
    long next;
    while ((next = matches.next(MAX_WORK)) != Matches.NONE
        && ++count <= request.skip() + request.limit()) {
      if (count > request.skip()) {
        page.add(next);
      }
    }
    if (next == Matches.NONE) {
      boolean isWhole = matches.isAtEnd();
      return new Page(
          page,
          isWhole ? OptionalLong.empty() : OptionalLong.of(matches.resumesAt()),
          !isWhole,
          count,
          isWhole);
    }
    long maxWork = request.countsExactly() ? MAX_WORK : matches.work() + MAX_CASUAL_COUNTING_WORK;
    while (count < request.countUpTo() && matches.next(maxWork) != Matches.NONE) {
      count++;
    }
    return new Page(page, OptionalLong.of(next), false, count, matches.isAtEnd());
  }

  /** Reads an action that {@link #find} gave. */
  public Found at(long sequence) {
    KeptAction first = abis.tables().kept(sequence);
    return found(
        ActionGroup.of(abis.tables().transactionFrom(first)).findFirst().orElseThrow(), first);
  }

  /**
   * A transaction's kept actions, in the order in which they ran.
   *
   * @param id whole, or its first eight or more digits
   */
  public List<Found> transaction(String id) {
    return ActionGroup.of(abis.tables().transaction(new IdPrefix(id)).stream())
        .map(group -> found(group, abis.tables().kept(group.sequence())))
        .toList();
  }

  private Found found(ActionGroup group, KeptAction first) {
    ActionTables tables = abis.tables();
    return new Found(
        group, tables.block(first.blockNum()), tables.billOf(first), abis.of(group.first()));
  }

  @Override
  public void close() {
    try (reader;
        view) {
      abis.tables().close();
    }
  }
}
