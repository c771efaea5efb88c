package dev.nyala.chain.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.wasm.binary.Modules;
import dev.nyala.wasm.compiler.CompiledModule;
import java.lang.management.ManagementFactory;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CodeCacheTest {
  private static final int LOADS = 10 * CodeCache.SWEEP_INTERVAL;

  /** A module whose one function, {@code apply}, is empty. */
  private static final Bytes CODE =
      Bytes.fromHex("0061736d0100000001070160037e7e7e0003020100070901056170706c7900000a040102000b");

  @Test
  void replacedCodeLeavesAndDeployedCodeStays() {
    var cache = new CodeCache(Long.MAX_VALUE);
    LoadedContract contract = load();
    for (int i = 0; i < LOADS; i++) {
      cache.sweep(hashOf(0)::equals);
      cache.put(hashOf(i), contract);
    }
    assertThat(cache.get(hashOf(0))).isNotNull();
    assertThat(IntStream.range(1, LOADS).filter(i -> cache.get(hashOf(i)) != null))
        .hasSizeBetween(CodeCache.SWEEP_INTERVAL, 2 * CodeCache.SWEEP_INTERVAL);
  }

  @Test
  void aContractTakesMoreOfTheHeapsShareAsItIsCompiled() {
    LoadedContract growing = load();
    var cache = new CodeCache(8 * 2 * growing.module().footprint());
    cache.put(hashOf(0), load());
    cache.put(hashOf(1), growing);
    assertThat(cache.get(hashOf(0))).isNotNull();

    growing.module().compileAll();
    cache.reweigh(hashOf(1));

    assertThat(cache.get(hashOf(0))).isNull();
    assertThat(cache.get(hashOf(1))).isSameAs(growing);
  }

  @Test
  void theClassesOfContractsThatDropOutAreUnloaded() {
    var classes = ManagementFactory.getClassLoadingMXBean();
    long unloaded = classes.getUnloadedClassCount();
    var cache = new CodeCache(8 << 20);
    for (int i = 0; i < 500; i++) {
      LoadedContract contract = load();
      contract.module().compileAll();
      cache.put(hashOf(i), contract);
    }
    System.gc();
    assertThat(classes.getUnloadedClassCount() - unloaded).isGreaterThan(2 * 400);
    assertThat(cache.get(hashOf(499))).isNotNull();
  }

  private static LoadedContract load() {
    return new LoadedContract(
        CompiledModule.of(Modules.load(CODE.toArray()), (_, _) -> null, (_, work) -> work.run()));
  }

  private static Digest hashOf(int number) {
    return new ByteWriter().writeInt32(number).digest();
  }
}
