package dev.nyala.chain.contract;

import dev.nyala.protocol.Digest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The compiled contracts that ran last. One that drops out is unloaded with its class loader. */
final class CodeCache {
  /**
   * Replaced code is looked for after this many loads, and spared while it is among this many that
   * ran last.
   */
  static final int SWEEP_INTERVAL = 128;

  private static final int HEAP_SHARE = 8;
  private static final long BYTES_MAX = 1L << 30;

  private static final class Cached {
    final LoadedContract contract;
    long weight;

    Cached(LoadedContract contract) {
      this.contract = contract;
    }
  }

  private final long bytesMax;
  private final LinkedHashMap<Digest, Cached> byRecency = new LinkedHashMap<>(64, 0.75f, true);
  private long bytes;
  private int loadsSinceSweep;

  CodeCache(long heapBytes) {
    bytesMax = Math.min(heapBytes / HEAP_SHARE, BYTES_MAX);
  }

  synchronized @Nullable LoadedContract get(Digest codeHash) {
    Cached cached = byRecency.get(codeHash);
    return cached == null ? null : cached.contract;
  }

  synchronized void put(Digest codeHash, LoadedContract contract) {
    if (byRecency.putIfAbsent(codeHash, new Cached(contract)) == null) {
      loadsSinceSweep++;
    }
    reweigh(codeHash);
  }

  /** Makes room for a contract of which more has been compiled. */
  synchronized void reweigh(Digest codeHash) {
    Cached cached = byRecency.get(codeHash);
    if (cached != null) {
      long weight = cached.contract.module().footprint();
      bytes += weight - cached.weight;
      cached.weight = weight;
    }
    while (bytes > bytesMax && byRecency.size() > 1) {
      bytes -= byRecency.pollFirstEntry().getValue().weight;
    }
  }

  /**
   * Now and then, drops the code that no account has any more. The test runs outside the lock,
   * since it may read the disk.
   */
  void sweep(Predicate<Digest> isDeployed) {
    dueForSweep().stream().filter(isDeployed.negate()).forEach(this::remove);
  }

  private synchronized List<Digest> dueForSweep() {
    if (loadsSinceSweep < SWEEP_INTERVAL) {
      return List.of();
    }
    loadsSinceSweep = 0;
    return byRecency.sequencedKeySet().reversed().stream().skip(SWEEP_INTERVAL).toList();
  }

  private synchronized void remove(Digest codeHash) {
    Cached removed = byRecency.remove(codeHash);
    bytes -= removed == null ? 0 : removed.weight;
  }
}
