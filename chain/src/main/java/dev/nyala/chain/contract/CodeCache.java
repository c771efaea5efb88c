package dev.nyala.chain.contract;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nyala.protocol.Digest;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Compiled contracts by code hash, up to a share of the heap. A contract that leaves the cache is
 * unloaded with its class loader, and compiled again if it is needed. Any thread may use it.
 */
final class CodeCache {
  /** How many contracts are loaded between two searches for code that no account has any more. */
  static final int SWEEP_INTERVAL = 128;

  /** {@code loadNumber} counts the contracts that have been put in, from 1. */
  private record Entry(Digest codeHash, LoadedContract contract, long loadNumber) {}

  private final Cache<Digest, Entry> entries;
  private final AtomicLong loads = new AtomicLong();

  /**
   * A full cache may turn a new contract away. The newest is kept here as well, so that one which
   * is called again and again is not compiled for each call.
   */
  private volatile @Nullable Entry newest;

  CodeCache(long maxBytes) {
    entries =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(maxBytes)
            .<Digest, Entry>weigher((_, entry) -> weightOf(entry.contract()))
            .build();
  }

  @Nullable LoadedContract get(Digest codeHash) {
    Entry entry = entries.getIfPresent(codeHash);
    if (entry == null) {
      entry = newest;
      if (entry == null || !entry.codeHash().equals(codeHash)) {
        return null;
      }
      entries.put(codeHash, entry); // The more it is asked for, the likelier it is let in.
    }
    return entry.contract();
  }

  /**
   * Adds a contract. Now and then, it also drops the code that {@code setcode} has replaced.
   *
   * @param isDeployed whether any account has the code with a given hash
   */
  void put(Digest codeHash, LoadedContract contract, Predicate<Digest> isDeployed) {
    var entry = new Entry(codeHash, contract, loads.incrementAndGet());
    newest = entry;
    entries.put(codeHash, entry);
    if (entry.loadNumber() % SWEEP_INTERVAL == 0) {
      // Recent code is spared: it may be deployed in a newer state than the caller's.
      long lastOld = entry.loadNumber() - SWEEP_INTERVAL;
      entries
          .asMap()
          .values()
          .removeIf(each -> each.loadNumber() <= lastOld && !isDeployed.test(each.codeHash()));
    }
  }

  /** Weighs a contract again, after more of its functions have been compiled. */
  void reweigh(Digest codeHash) {
    entries.asMap().computeIfPresent(codeHash, (_, entry) -> entry);
  }

  private static int weightOf(LoadedContract contract) {
    return (int) Math.min(contract.module().footprint(), Integer.MAX_VALUE);
  }
}
