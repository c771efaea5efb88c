package dev.nyala.chainbase;

import static dev.nyala.chainbase.Item.ITEMS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chainbase.InvertedIndex.Hit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;

/** The obvious implementation of one state: a sorted map that is copied whole. */
final class Model {
  private static final List<Index<Item>> INDICES =
      List.of(ITEMS, Item.BY_ID, Item.BY_RANK, Item.BY_LONG_KEY);

  final TreeMap<Long, Item> rows = new TreeMap<>();
  long nextId;

  Model copy() {
    Model copy = new Model();
    copy.rows.putAll(rows);
    copy.nextId = nextId;
    return copy;
  }

  /** Asks one random question of each kind. */
  void spotCheck(StateReader state, Random random, int names) {
    Index<Item> index = INDICES.get(random.nextInt(INDICES.size()));
    long name = random.nextInt(names);
    assertThat(state.get(ITEMS, Key.of(name))).isEqualTo(rows.get(name));
    KeyRange range = KeyRange.ALL;
    if (random.nextInt(4) > 0) {
      Key key = someKey(index, random, names);
      range = random.nextBoolean() ? range.from(key) : range.above(key);
    }
    if (random.nextInt(4) > 0) {
      Key key = someKey(index, random, names);
      range = random.nextBoolean() ? range.below(key) : range.through(key);
    }
    List<Item> expected = select(index, range);
    assertThat(state.first(index, range))
        .isEqualTo(expected.isEmpty() ? null : expected.getFirst());
    assertThat(state.last(index, range)).isEqualTo(expected.isEmpty() ? null : expected.getLast());
    checkStored(state, index, range, expected);
  }

  void checkAll(StateReader state) {
    assertThat(state.rowCount(ITEMS)).isEqualTo(rows.size());
    assertThat(state.nextId(ITEMS)).isEqualTo(nextId);
    for (Index<Item> index : INDICES) {
      List<Item> expected = select(index, KeyRange.ALL);
      assertThat(state.all(index)).containsExactlyElementsOf(expected);
      assertThat(state.descending(index, KeyRange.ALL))
          .containsExactlyElementsOf(expected.reversed());
      checkStored(state, index, KeyRange.ALL, expected);
    }
  }

  void checkTerms(StateView state, Random random) {
    long ofPayload = random.nextInt(7);
    long ofRank = ~random.nextLong(12);
    var expected = new ArrayList<Hit<Item>>();
    for (long term : List.of(ofPayload, ofRank)) {
      rows.values().stream()
          .filter(row -> Item.BY_TERM.termsOf(row).contains(term))
          .forEach(row -> expected.add(new Hit<>(term, row)));
    }
    assertThat(state.holding(Item.BY_TERM, Set.of(ofPayload, ofRank))).isEqualTo(expected);
  }

  private static void checkStored(
      StateReader state, Index<Item> index, KeyRange range, List<Item> expected) {
    var found = new ArrayList<List<Object>>();
    for (EntryCursor entry = state.stored(index, range); entry.next(); ) {
      found.add(List.of(entry.key(), index.decode(entry.value())));
    }
    assertThat(found)
        .isEqualTo(
            expected.stream()
                .map(row -> List.of(index.keyOf(row), index.equals(ITEMS) ? row : ITEMS.keyOf(row)))
                .toList());
  }

  private Key someKey(Index<Item> index, Random random, int names) {
    long id = random.nextLong(nextId + 1);
    return Objects.requireNonNull(
        index.keyOf(new Item(id, random.nextInt(names), random.nextInt(12), 1)));
  }

  private List<Item> select(Index<Item> index, KeyRange range) {
    var sorted = new TreeMap<byte[], Item>((Comparator<byte[]>) Arrays::compareUnsigned);
    for (Item row : rows.values()) {
      Key key = index.keyOf(row);
      if (key != null && range.contains(key)) {
        sorted.put(key.toBytes(), row);
      }
    }
    return List.copyOf(sorted.values());
  }
}
