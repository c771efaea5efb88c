package dev.nyala.chainbase.lmdb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.CheckpointStore.Snapshot;
import dev.nyala.chainbase.EntryBuffer;
import dev.nyala.chainbase.EntryCursor;
import dev.nyala.chainbase.Fill;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** LMDB itself judges the files that are written without it. */
class FileFillTest {
  private static final Path MDB_STAT = Path.of("/usr/bin/mdb_stat");
  private static final Path MDB_COPY = Path.of("/usr/bin/mdb_copy");

  private final Random random = new Random(1);
  private final List<NavigableMap<Key, byte[]>> spaces = new ArrayList<>();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {4_096, 8_192, 16_384, 32_768})
  void lmdbReadsChangesAndEmptiesWhatWasWritten(int pageBytes) throws IOException {
    addSpacesOfEveryKind(pageBytes);
    try (LmdbStore store = filled(pageBytes)) {
      check(store);
      changeAtRandom(store, pageBytes);
      check(store);
      deleteAll(store);
      check(store);
    }
  }

  /** Nine of these keys fill a page, so that the trees end in every way at up to three levels. */
  @Test
  void aTreeMayEndAnywhereInALeafOrABranch() throws IOException {
    for (int count = 0; count < 120; count++) {
      addSpace(count < 80 ? count : 400 + 5 * (count - 80), Level.CHUNK_BYTES, 0);
    }
    try (LmdbStore store = filled(4_096)) {
      check(store);
      deleteAll(store);
      check(store);
    }
  }

  @Test
  void aKeyThatIsTooLongOrNotAboveTheLastIsDeclined() {
    var entries = new EntryBuffer();
    Stream.of(Key.of(2), Key.of(2), Key.of(1), Key.of(2).successor(), keyOf(3, 449), keyOf(3, 448))
        .forEach(key -> entries.add(key, new byte[0]));
    try (LmdbStore store = LmdbStore.openTemporary(folder)) {
      store.openSpaces(List.of("space"));
      try (Fill fill = store.fill()) {
        var taken = new ArrayList<Boolean>();
        for (EntryCursor entry = entries.cursor(); entry.next(); ) {
          taken.add(fill.appenderOf(0).append(entry));
        }
        assertThat(taken).containsExactly(true, false, false, true, false, true);
      }
    }
    assertThat(folder.toFile().list()).noneMatch(name -> name.startsWith("scratch"));
  }

  /** A compacting copy fails unless the trees account for every page of the file. */
  @ParameterizedTest
  @ValueSource(ints = {4_096, 16_384})
  void lmdbsOwnToolsCountAndCopyIt(int pageBytes, @TempDir Path copy) throws Exception {
    assumeTrue(Files.exists(MDB_STAT) || System.getenv("CI") != null, "install lmdb-utils");
    addSpacesOfEveryKind(pageBytes);
    filled(pageBytes).close();
    String report = run(MDB_STAT, "-aef", folder.toString());
    assertThat(sumOf("Page size", report)).isEqualTo(pageBytes);
    assertThat(sumOf("(?:Branch|Leaf|Overflow|Free) pages", report) + 2)
        .isEqualTo(sumOf("Number of pages used", report))
        .isEqualTo(Files.size(folder.resolve("data.mdb")) / pageBytes);
    var _ = run(MDB_COPY, "-c", folder.toString(), copy.toString());
    try (LmdbStore store = LmdbStore.openTemporary(copy)) {
      store.openSpaces(names());
      check(store);
    }
  }

  private void addSpacesOfEveryKind(int pageBytes) {
    addSpace(0, 8, 0);
    addSpace(1, 8, 0);
    spaces.getLast().put(Key.EMPTY, new byte[0]);
    addSpace(12_000, 9, 30);
    addSpace(1_500, Level.CHUNK_BYTES, 100);
    addSpace(40, 1_000, 100);
    addSpace(30, 16, 3 * pageBytes);
    // Around the largest value in a leaf, and around one and two overflow pages.
    spaces.add(new TreeMap<>());
    for (int edge : List.of(pageBytes / 2, pageBytes, 2 * pageBytes)) {
      for (int size = edge - 34; size < edge - 12; size++) {
        spaces.getLast().put(Key.of(size), bytes(size));
      }
    }
  }

  private void addSpace(int count, int keyBytes, int valueBytesMax) {
    var space = new TreeMap<Key, byte[]>();
    while (space.size() < count) {
      int length = valueBytesMax == 0 ? keyBytes : keyBytes - random.nextInt(keyBytes * 2 / 3);
      space.put(Key.ofBytes(bytes(length)), bytes(random.nextInt(valueBytesMax + 1)));
    }
    spaces.add(space);
  }

  private List<String> names() {
    return IntStream.range(0, spaces.size()).mapToObj(space -> "space " + space).toList();
  }

  private LmdbStore filled(int pageBytes) throws IOException {
    LmdbStore store = LmdbStore.openTemporary(folder);
    store.openSpaces(names());
    Path scratch = Files.createDirectory(folder.resolve("scratch-0"));
    try (Fill fill = new FileFill(store, scratch, names(), pageBytes)) {
      List<List<Entry>> declined =
          IntStream.range(0, spaces.size()).parallel().mapToObj(i -> append(fill, i)).toList();
      try (Batch batch = fill.finish()) {
        for (int space = 0; space < spaces.size(); space++) {
          for (Entry entry : declined.get(space)) {
            assertThat(entry.key().length()).isGreaterThan(Level.CHUNK_BYTES);
            batch.put(space, entry.key(), entry.value());
          }
        }
        batch.commit();
      }
    }
    return store;
  }

  private List<Entry> append(Fill fill, int space) {
    var entries = new EntryBuffer();
    spaces.get(space).forEach(entries::add);
    var declined = new ArrayList<Entry>();
    for (EntryCursor entry = entries.cursor(); entry.next(); ) {
      if (!fill.appenderOf(space).append(entry)) {
        declined.add(new Entry(entry.key(), entry.value()));
      }
    }
    return declined;
  }

  private void changeAtRandom(LmdbStore store, int pageBytes) {
    for (int space = 0; space < spaces.size(); space++) {
      NavigableMap<Key, byte[]> model = spaces.get(space);
      try (Batch batch = store.begin()) {
        for (int step = 0; step < 300; step++) {
          Key key = Key.of(random.nextLong(), step);
          key = random.nextBoolean() && model.floorKey(key) != null ? model.floorKey(key) : key;
          if (random.nextInt(3) == 0) {
            model.remove(key);
            batch.delete(space, key);
          } else {
            model.put(key, bytes(random.nextInt(step % 20 == 0 ? 2 * pageBytes : 200)));
            batch.put(space, key, model.get(key));
          }
        }
        batch.commit();
      }
    }
  }

  private void deleteAll(LmdbStore store) {
    try (Batch batch = store.begin()) {
      for (int space = 0; space < spaces.size(); space++) {
        var keys = new ArrayList<>(spaces.get(space).keySet());
        Collections.shuffle(keys, random);
        for (Key key : keys) {
          batch.delete(space, key);
        }
        spaces.get(space).clear();
      }
      batch.commit();
    }
  }

  /** By searches from the root, by steps back from the end, and by whole leaves. */
  private void check(LmdbStore store) {
    try (Snapshot snapshot = store.snapshot()) {
      for (int space = 0; space < spaces.size(); space++) {
        NavigableMap<Key, byte[]> model = spaces.get(space);
        for (Map.Entry<Key, byte[]> entry : model.entrySet()) {
          assertThat(Arrays.equals(snapshot.get(space, entry.getKey()), entry.getValue())).isTrue();
        }
        var keys = new ArrayList<Key>();
        for (Key key = snapshot.lastKey(space, KeyRange.ALL);
            key != null;
            key = snapshot.lastKey(space, KeyRange.ALL.below(key))) {
          keys.add(key);
        }
        assertThat(keys).isEqualTo(List.copyOf(model.descendingKeySet()));
        checkLeaves(snapshot, space, KeyRange.ALL);
        checkLeaves(snapshot, space, new KeyRange(Key.of(1L << 62), Key.of(1L << 63)));
      }
    }
  }

  private void checkLeaves(Snapshot snapshot, int space, KeyRange range) {
    var keys = new ArrayList<Key>();
    for (int before = -1; keys.size() > before; ) {
      before = keys.size();
      var some = new EntryBuffer();
      snapshot.readSome(space, keys.isEmpty() ? range : range.above(keys.getLast()), some);
      for (EntryCursor entry = some.cursor(); entry.next(); ) {
        keys.add(entry.key());
        assertThat(Arrays.equals(entry.value(), spaces.get(space).get(entry.key()))).isTrue();
      }
    }
    assertThat(keys)
        .isEqualTo(spaces.get(space).keySet().stream().filter(range::contains).toList());
  }

  private static String run(Path program, String... arguments) throws Exception {
    Process process =
        new ProcessBuilder(
                Stream.concat(Stream.of(program.toString()), Stream.of(arguments)).toList())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  private static long sumOf(String label, String report) {
    return Pattern.compile(label + ": (\\d+)")
        .matcher(report)
        .results()
        .mapToLong(match -> Long.parseLong(match.group(1)))
        .sum();
  }

  private static Key keyOf(int first, int length) {
    return Key.builder().u64(first).fixed(new byte[length - Long.BYTES]).build();
  }

  private byte[] bytes(int size) {
    byte[] bytes = new byte[size];
    random.nextBytes(bytes);
    return bytes;
  }
}
