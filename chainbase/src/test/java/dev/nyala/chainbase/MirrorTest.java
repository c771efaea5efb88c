package dev.nyala.chainbase;

import static dev.nyala.chainbase.Item.BY_RANK;
import static dev.nyala.chainbase.Item.ITEMS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MirrorTest {
  private static final int NAMES = 60;
  private static final KeyRange EVERYTHING = new KeyRange(Key.of(0), Key.of(NAMES));

  /** Gives two rows at a time. */
  private static final class Pages implements Origin {
    final NavigableMap<Long, Item> items = new TreeMap<>();
    boolean isDown;

    @Override
    public boolean serves(Table<?> table) {
      return true;
    }

    @Override
    public boolean mayHold(Index<?> index, KeyRange range) {
      return range.end() != null;
    }

    @Override
    public FetchedRows fetch(Index<?> index, KeyRange range, boolean ascending, Mirror known) {
      if (isDown) {
        throw new IllegalStateException("down");
      }
      Index<Item> order = index.equals(ITEMS) ? ITEMS : BY_RANK;
      List<Item> page = within(items, order, range, ascending).limit(2).toList();
      var fetchedRows = new FetchedRows();
      page.forEach(item -> fetchedRows.add(ITEMS, item));
      Key last = page.size() < 2 ? null : order.keyOf(page.getLast());
      return fetchedRows.complete(
          index, last == null ? range : ascending ? range.through(last) : range.from(last));
    }
  }

  private final Pages origin = new Pages();
  private final MemoryStore fetched = new MemoryStore();
  private final MemoryStore local = new MemoryStore();

  private Database open() {
    return Database.open(
        Item.SCHEMA, new Mirror(Item.SCHEMA, fetched, origin).under(local), Runnable::run);
  }

  private static Stream<Item> within(
      NavigableMap<Long, Item> items, Index<Item> order, KeyRange range, boolean ascending) {
    Comparator<Item> byKey =
        Comparator.comparing(item -> Objects.requireNonNull(order.keyOf(item)));
    return items.values().stream()
        .filter(item -> Stream.ofNullable(order.keyOf(item)).anyMatch(range::contains))
        .sorted(ascending ? byKey : byKey.reversed());
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
  void readsMergeTheOriginWithLocalChangesThroughCheckpointsAndRestarts(long seed) {
    var random = new Random(seed);
    random
        .longs(40, 0, NAMES)
        .forEach(name -> origin.items.put(name, new Item(name, name, name % 7, name / 2)));
    var expected = new TreeMap<>(origin.items);
    for (int run = 0; run < 10; run++) {
      try (Database database = open();
          StateLayer layer = database.newLayer(database.checkpointRoot())) {
        for (int step = 0; step < 6; step++) {
          change(layer, expected, random);
          assertSameSearch(layer, expected, random);
        }
        StateRoot root = layer.seal();
        try (StateView view = database.view(root)) {
          assertSameSearch(view, expected, random);
        }
        database.checkpoint(root, new byte[1]).join();
      }
    }
  }

  private static void change(StateLayer layer, NavigableMap<Long, Item> expected, Random random) {
    long name = random.nextInt(NAMES);
    var item = new Item(name, name, random.nextInt(7), random.nextInt(4));
    if (expected.put(name, item) == null) {
      layer.insert(ITEMS, item);
    } else if (random.nextBoolean()) {
      layer.update(ITEMS, item);
    } else {
      layer.remove(ITEMS, expected.remove(name));
    }
  }

  private static void assertSameSearch(
      StateReader state, NavigableMap<Long, Item> expected, Random random) {
    Index<Item> order = random.nextBoolean() ? ITEMS : BY_RANK;
    long start = random.nextInt(order.equals(ITEMS) ? NAMES : 7);
    var range = new KeyRange(Key.of(start), Key.of(start + 1 + random.nextInt(9)));
    boolean ascending = random.nextBoolean();
    assertThat(ascending ? state.ascending(order, range) : state.descending(order, range))
        .containsExactlyElementsOf(within(expected, order, range, ascending).toList());
  }

  @Test
  void whatWasOnceReadStaysSoAndNeedsNoOrigin() {
    var kept = new Item(1, 1, 5, 1);
    origin.items.put(1L, kept);
    try (Database database = open();
        StateView view = database.view(database.checkpointRoot())) {
      assertThat(view.get(ITEMS, Key.of(1))).isEqualTo(kept);
      assertThat(view.get(ITEMS, Key.of(2))).isNull();
      origin.items.put(1L, new Item(1, 1, 6, 1));
      origin.items.put(2L, new Item(2, 2, 4, 1));
      assertThat(view.ascending(BY_RANK, EVERYTHING)).containsExactly(kept);
    }
    origin.isDown = true;
    try (Database database = open();
        StateView view = database.view(database.checkpointRoot())) {
      assertThat(view.descending(BY_RANK, EVERYTHING)).containsExactly(kept);
      assertThatIllegalStateException().isThrownBy(() -> view.get(ITEMS, Key.of(3)));
      origin.isDown = false;
      assertThat(view.ascending(ITEMS, EVERYTHING)).containsExactly(kept);
    }
  }
}
