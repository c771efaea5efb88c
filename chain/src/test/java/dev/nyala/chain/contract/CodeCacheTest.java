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
      cache.put(hashOf(i), contract, hashOf(0)::equals);
    }
    assertThat(cache.get(hashOf(0))).isNotNull();
    assertThat(IntStream.range(1, LOADS).filter(i -> cache.get(hashOf(i)) != null))
        .hasSizeBetween(CodeCache.SWEEP_INTERVAL, 2 * CodeCache.SWEEP_INTERVAL);
  }

  @Test
  void aContractTakesMoreOfTheHeapsShareAsItIsCompiled() {
    LoadedContract growing = load();
    LoadedContract tooLarge = load();
    tooLarge.module().compileAll();
    var cache = new CodeCache(growing.module().footprint());
    cache.put(hashOf(0), growing, _ -> true);
    cache.put(hashOf(1), tooLarge, _ -> true);
    assertThat(cache.get(hashOf(0))).isSameAs(growing);

    growing.module().compileAll();
    cache.reweigh(hashOf(0));
    assertThat(cache.get(hashOf(0))).isNull();
  }

  @Test
  void aContractThatIsLargerThanTheCacheIsNotLoadedForEachCall() {
    var cache = new CodeCache(1);
    LoadedContract contract = load();
    cache.put(hashOf(0), contract, _ -> true);
    assertThat(cache.get(hashOf(0))).isSameAs(contract);
    cache.put(hashOf(1), load(), _ -> true);
    assertThat(cache.get(hashOf(0))).isNull();
  }

  @Test
  void theClassesOfContractsThatDropOutAreUnloaded() {
    var classes = ManagementFactory.getClassLoadingMXBean();
    long unloaded = classes.getUnloadedClassCount();
    var cache = new CodeCache(1 << 20);
    for (int i = 0; i < 500; i++) {
      LoadedContract contract = load();
      contract.module().compileAll();
      cache.put(hashOf(i), contract, _ -> true);
    }
    System.gc();
    assertThat(classes.getUnloadedClassCount() - unloaded).isGreaterThan(2 * 400);
    assertThat(cache.get(hashOf(499))).isNotNull();
  }

  private static LoadedContract load() {
    return new LoadedContract(
        CompiledModule.of(Modules.load(CODE.toArray()), (_, _) -> null, (_, work) -> work.run()),
        new ActionAllowances());
  }

  private static Digest hashOf(int number) {
    return new ByteWriter().writeInt32(number).digest();
  }
}
