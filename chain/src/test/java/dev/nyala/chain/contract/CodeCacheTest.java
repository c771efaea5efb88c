package dev.nyala.chain.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.wasm.binary.Modules;
import dev.nyala.wasm.compiler.CompiledModule;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CodeCacheTest {
  private static final int LOADS = 10 * CodeCache.SWEEP_INTERVAL;

  /** A module whose one function, {@code apply}, is empty. */
  private static final CompiledModule MODULE =
      CompiledModule.of(
          Modules.load(
              Bytes.fromHex(
                      "0061736d0100000001070160037e7e7e0003020100070901056170706c7900000a040102000b")
                  .toArray()),
          (_, _) -> null);

  @Test
  void replacedCodeLeavesAndDeployedCodeStays() {
    var cache = new CodeCache();
    for (int i = 0; i < LOADS; i++) {
      cache.sweep(hashOf(0)::equals);
      cache.put(hashOf(i), MODULE, 1);
    }
    assertThat(cache.get(hashOf(0))).isNotNull();
    assertThat(IntStream.range(1, LOADS).filter(i -> cache.get(hashOf(i)) != null))
        .hasSizeBetween(CodeCache.SWEEP_INTERVAL, 2 * CodeCache.SWEEP_INTERVAL);
  }

  private static Digest hashOf(int number) {
    return new ByteWriter().writeInt32(number).digest();
  }
}
