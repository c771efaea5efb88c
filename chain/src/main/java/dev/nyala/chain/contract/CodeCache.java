package dev.nyala.chain.contract;

import dev.nyala.protocol.Digest;
import dev.nyala.wasm.compiler.CompiledModule;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The compiled contracts that ran last. One that drops out is unloaded with its class loader. */
final class CodeCache {
  /**
   * Of WebAssembly; compiled, it takes some ten times as much. A public chain's busy contracts fit.
   */
  private static final long BYTES_MAX = 96L << 20;

  /** What a class loader costs, in the same coin. */
  private static final int OVERHEAD_BYTES = 16 << 10;

  /**
   * Replaced code is looked for after this many loads, and spared while it is among this many that
   * ran last.
   */
  static final int SWEEP_INTERVAL = 128;

  private record Cached(CompiledModule module, int weight) {}

  private final LinkedHashMap<Digest, Cached> byRecency = new LinkedHashMap<>(64, 0.75f, true);
  private long bytes;
  private int loadsSinceSweep;

  synchronized @Nullable CompiledModule get(Digest codeHash) {
    Cached cached = byRecency.get(codeHash);
    return cached == null ? null : cached.module();
  }

  synchronized void put(Digest codeHash, CompiledModule module, int codeSize) {
    var cached = new Cached(module, codeSize + OVERHEAD_BYTES);
    if (byRecency.putIfAbsent(codeHash, cached) == null) {
      bytes += cached.weight();
      loadsSinceSweep++;
    }
    while (bytes > BYTES_MAX && byRecency.size() > 1) {
      bytes -= byRecency.pollFirstEntry().getValue().weight();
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
    bytes -= removed == null ? 0 : removed.weight();
  }
}
