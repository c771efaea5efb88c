package dev.nyala.chainbase;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.nyala.chainbase.CheckpointStore.Entry;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExternalSorterTest {
  private static final byte[] NONE = {};

  private final Random random = new Random(1);

  @TempDir Path folder;

  @Test
  void entriesMayBeLargerThanAnyBuffer() {
    var all = new ArrayList<Entry>();
    try (ExternalSorter sorter = sorter(200_000)) {
      for (int run = 0; run < 20; run++) {
        for (int size : List.of(0, 1, 32_760, 300_000, 70, 5_000)) {
          all.add(new Entry(Key.ofBytes(bytes(9 + size % 999)), bytes(size)));
          sorter.add(all.getLast().key(), all.getLast().value());
        }
      }
      all.sort(Comparator.comparing(Entry::key));
      assertThat(sorter).map(Entry::key).isEqualTo(all.stream().map(Entry::key).toList());
      assertThat(sorter)
          .zipSatisfy(all, (got, put) -> assertThat(got.value()).isEqualTo(put.value()));
    }
  }

  @Test
  void aKeyMayBeLargerThanAnyBuffer() {
    List<Key> keys =
        LongStream.range(0, 5)
            .mapToObj(last -> Key.builder().fixed(new byte[300_000]).u64(last).build())
            .toList();
    for (long heapBytes : List.of(0L, 16L << 20)) {
      try (ExternalSorter sorter = sorter(heapBytes)) {
        keys.reversed().forEach(key -> sorter.add(key, NONE));
        assertThat(sorter).map(Entry::key).isEqualTo(keys);
      }
    }
  }

  @Test
  void aMergeHoldsOneLargeValueAtATime() {
    byte[] large = new byte[1 << 20];
    try (ExternalSorter sorter = sorter(0)) {
      LongStream.range(0, 7).forEach(run -> sorter.add(Key.of(run), large));
      assertThat(bytesAllocatedForTheFirstOf(sorter)).isLessThan(3L * large.length);
    }
  }

  @Test
  void theBuffersOfAMergeDoNotGrowWithTheRuns() {
    int runs = 2_000;
    try (ExternalSorter sorter = sorter(0)) {
      LongStream.range(0, runs).forEach(run -> sorter.add(Key.of(run * 387 % runs), NONE));
      assertThat(bytesAllocatedForTheFirstOf(sorter)).isLessThan(2 << 20);
      assertThat(sorter)
          .map(Entry::key)
          .isEqualTo(LongStream.range(0, runs).mapToObj(Key::of).toList());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {40_000, 16 << 20})
  void keysThatSharePrefixesOrEndInZerosAreSortedAsOftenAsTheyAreListed(int heapBytes) {
    var keys = new ArrayList<Key>();
    try (ExternalSorter sorter = sorter(heapBytes)) {
      for (int i = 0; i < 5_000; i++) {
        byte[] key = new byte[random.nextInt(30)];
        for (int at = 0; at < key.length; at++) {
          key[at] = (byte) (random.nextInt(8) == 0 ? 0x7f + random.nextInt(2) : 0);
        }
        if (i % 50 == 0) {
          Arrays.fill(key, (byte) -1); // What a merge notes for a run that has ended.
        }
        keys.add(Key.ofBytes(key));
        sorter.add(keys.getLast(), NONE);
      }
      for (int pass = 0; pass < 2; pass++) {
        assertThat(sorter).map(Entry::key).isEqualTo(keys.stream().sorted().toList());
      }
    }
  }

  private ExternalSorter sorter(long heapBytes) {
    return new ExternalSorter(new SortSpace(folder, heapBytes), () -> {});
  }

  private static long bytesAllocatedForTheFirstOf(ExternalSorter sorter) {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    var _ = sorter.iterator().next();
    return threads.getCurrentThreadAllocatedBytes() - before;
  }

  private byte[] bytes(int size) {
    byte[] bytes = new byte[size];
    random.nextBytes(bytes);
    return bytes;
  }
}
