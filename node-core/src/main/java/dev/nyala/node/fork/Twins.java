package dev.nyala.node.fork;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Rules out that two rows of a table have the same bytes. nodeos names an index entry's row by its
 * bytes alone, so either twin might own the entry. Only a reading of the whole table can tell.
 */
final class Twins {
  /** Eight bytes each. */
  private static final int MAX_REMEMBERED_ROWS = 1_000_000;

  private static final int LEAST_WEIGHT = 100;

  private final boolean areRuledOut;

  /** For a table's id, its rows' hashes in order. */
  private final Cache<Long, Hashes> tables =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_REMEMBERED_ROWS)
          .weigher((Long _, Hashes hashes) -> Math.max(hashes.sorted.length, LEAST_WEIGHT))
          .build();

  /** With {@code areRuledOut}, the user has vouched for the source, and nothing is read. */
  Twins(boolean areRuledOut) {
    this.areRuledOut = areRuledOut;
  }

  /** Fails unless exactly one row in a table's primary order has these bytes. */
  void requireNone(StockIndex primary, Bytes value) {
    if (areRuledOut) {
      return;
    }
    Hashes hashes = tables.getIfPresent(primary.table().id());
    if (hashes == null || hashes.count(value) == 0) {
      hashes = read(primary);
      tables.put(primary.table().id(), hashes);
    }
    switch (hashes.count(value)) {
      case 0 -> throw new SourceChangedException();
      case 1 -> {}
      default -> throw primary.twins();
    }
  }

  private static Hashes read(StockIndex primary) {
    // A table's count includes the entries of its first index.
    boolean mayFit = primary.table().count() / 2 <= StockIndex.MAX_PAGES * StockIndex.PAGE;
    LongStream.Builder hashes = LongStream.builder();
    BigInteger low = primary.scale().min();
    for (int pages = 0; mayFit && pages < StockIndex.MAX_PAGES; pages++) {
      StockIndex.Page page = primary.page(low, primary.scale().max(), true, StockIndex.PAGE);
      page.rows().forEach(row -> hashes.add(hashOf(row.value())));
      if (page.nextKey().isEmpty()) {
        return new Hashes(hashes.build().sorted().toArray());
      }
      low = new BigInteger(page.nextKey().get());
    }
    throw primary.lacking(
        "has too many rows to rule out two with the same bytes (a multi_index has none, and"
            + " --fork-unique-rows says so)");
  }

  private static long hashOf(Bytes value) {
    return Digest.of(value).word0();
  }

  private static final class Hashes {
    private final long[] sorted;

    Hashes(long[] sorted) {
      this.sorted = sorted;
    }

    /** Counts up to 2. */
    int count(Bytes value) {
      long hash = hashOf(value);
      int at = Arrays.binarySearch(sorted, hash);
      if (at < 0) {
        return 0;
      }
      return (at > 0 && sorted[at - 1] == hash)
              || (at + 1 < sorted.length && sorted[at + 1] == hash)
          ? 2
          : 1;
    }
  }
}
