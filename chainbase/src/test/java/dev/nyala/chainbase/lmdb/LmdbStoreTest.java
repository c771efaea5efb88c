package dev.nyala.chainbase.lmdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.CheckpointStore.Snapshot;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.MemoryStore;
import dev.nyala.chainbase.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LmdbStoreTest {
  private static final int[] LENGTHS = {0, 1, 447, 448, 449, 450, 511, 512, 896, 897, 1_100, 1_400};
  private static final int[] PLACES = {0, 447, 448, 895, 896, 1_099};

  @Test
  void keysOfEveryLengthKeepTheirOrder(@TempDir Path folder) {
    Random random = new Random(1);
    CheckpointStore twin = new MemoryStore();
    twin.openSpaces(List.of("space"));
    try (LmdbStore store = open(folder);
        Batch actual = store.begin();
        Batch expected = twin.begin()) {
      for (int step = 0; step < 6_000; step++) {
        Key key = awkwardKey(random);
        boolean growing = step % 2_000 < 500;
        for (Batch batch : List.of(actual, expected)) {
          if (growing) {
            batch.put(0, key, Key.of(step).toBytes());
          } else {
            batch.delete(0, key);
          }
        }
        Key probe = awkwardKey(random);
        assertThat(actual.get(0, probe)).isEqualTo(expected.get(0, probe));
        for (KeyRange range : List.of(KeyRange.ALL.from(probe), KeyRange.ALL.below(probe))) {
          assertThat(parts(actual.first(0, range))).isEqualTo(parts(expected.first(0, range)));
          assertThat(parts(actual.last(0, range))).isEqualTo(parts(expected.last(0, range)));
        }
      }
    }
  }

  @Test
  void aSnapshotOutlivesLaterCommitsAndTheStoreItself(@TempDir Path folder) {
    LmdbStore store = open(folder);
    put(store, 1);
    try (Snapshot snapshot = store.snapshot()) {
      put(store, 2);
      store.close();
      assertThat(snapshot.get(0, Key.EMPTY)).containsExactly(1);
    }
    assertThatThrownBy(store::snapshot).isInstanceOf(StoreException.class);
  }

  @Test
  void aFolderInUseIsRefused(@TempDir Path folder) {
    try (var _ = open(folder)) {
      assertThatThrownBy(() -> open(folder)).hasMessageContaining("is in use");
    }
  }

  @Test
  void aCutOrForeignDataFileIsRefused(@TempDir Path folder) throws IOException {
    try (LmdbStore store = open(folder)) {
      put(store, 1);
    }
    Path data = folder.resolve("data.mdb");
    byte[] whole = Files.readAllBytes(data);
    Files.write(data, Arrays.copyOf(whole, whole.length / 2));
    assertThatThrownBy(() -> open(folder)).hasMessageContaining("is cut");
    Files.write(data, new byte[whole.length]);
    assertThatThrownBy(() -> open(folder)).hasMessageContaining("not an LMDB file");
  }

  private static LmdbStore open(Path folder) {
    LmdbStore store = LmdbStore.open(folder);
    store.openSpaces(List.of("space"));
    return store;
  }

  private static void put(LmdbStore store, int value) {
    try (Batch batch = store.begin()) {
      batch.put(0, Key.EMPTY, new byte[] {(byte) value});
      batch.commit();
    }
  }

  /** Returns a key that ends, or differs from others, at the edge of a chunk. */
  private static Key awkwardKey(Random random) {
    byte[] bytes = new byte[1_400];
    for (int i = random.nextInt(3); i > 0; i--) {
      bytes[PLACES[random.nextInt(PLACES.length)]] = (byte) (random.nextBoolean() ? 1 : -1);
    }
    return Key.ofBytes(Arrays.copyOf(bytes, LENGTHS[random.nextInt(LENGTHS.length)]));
  }

  private static List<Key> parts(@Nullable Entry entry) {
    return entry == null ? List.of() : List.of(entry.key(), Key.ofBytes(entry.value()));
  }
}
