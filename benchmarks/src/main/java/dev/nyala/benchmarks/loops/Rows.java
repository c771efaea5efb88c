package dev.nyala.benchmarks.loops;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.chainbase.StateView;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Reading and writing contract rows, in a block's layer over a million of them. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
public class Rows {
  private static final int ROWS = 1_000_000;
  private static final int HOT_ROWS = 10_000;
  private static final int WRITES_PER_BLOCK = 1_000;

  private final Database database = Database.inMemory(Tables.SCHEMA);
  private final SplittableRandom random = new SplittableRandom(1);
  private final Bytes value = Bytes.wrap(new byte[16]);
  private StateRoot root = database.checkpointRoot();

  @Setup
  public void fill() {
    try (StateLayer layer = database.newLayer(root)) {
      LongStream.range(0, ROWS).forEach(key -> layer.insert(Tables.CONTRACT_ROWS, row(key)));
      root = layer.seal();
    }
  }

  @Benchmark
  @OperationsPerInvocation(WRITES_PER_BLOCK)
  public void updateHotRowAndSeal() {
    try (StateLayer layer = database.newLayer(root)) {
      for (int i = 0; i < WRITES_PER_BLOCK; i++) {
        layer.update(Tables.CONTRACT_ROWS, row(random.nextInt(HOT_ROWS)));
      }
      root = layer.seal();
    }
  }

  @Benchmark
  public @Nullable ContractRow openViewAndRead() {
    try (StateView view = database.view(root)) {
      return view.get(Tables.CONTRACT_ROWS, ContractRow.key(0, random.nextInt(ROWS)));
    }
  }

  private ContractRow row(long key) {
    return new ContractRow(0, key, Name.EMPTY, value);
  }
}
