package dev.nyala.chain.contract;

import dev.nyala.protocol.Digest;
import dev.nyala.wasm.compiler.CompiledModule;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;

/** The compiled contracts that ran last. One that drops out is unloaded with its class loader. */
final class CodeCache {
  /**
   * Of WebAssembly; compiled, it takes some ten times as much. A public chain's busy contracts fit.
   */
  private static final long BYTES_MAX = 96L << 20;

  /** What a class loader costs, in the same coin. */
  private static final int OVERHEAD_BYTES = 16 << 10;

  private record Cached(CompiledModule module, int weight) {}

  private final LinkedHashMap<Digest, Cached> byRecency = new LinkedHashMap<>(64, 0.75f, true);
  private long bytes;

  synchronized @Nullable CompiledModule get(Digest codeHash) {
    Cached cached = byRecency.get(codeHash);
    return cached == null ? null : cached.module();
  }

  synchronized void put(Digest codeHash, CompiledModule module, int codeSize) {
    var cached = new Cached(module, codeSize + OVERHEAD_BYTES);
    if (byRecency.putIfAbsent(codeHash, cached) == null) {
      bytes += cached.weight();
    }
    while (bytes > BYTES_MAX && byRecency.size() > 1) {
      bytes -= byRecency.pollFirstEntry().getValue().weight();
    }
  }
}
