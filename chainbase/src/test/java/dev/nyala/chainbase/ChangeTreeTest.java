package dev.nyala.chainbase;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class ChangeTreeTest {
  private static final int KEYS = 20_000;

  private record Version(ChangeTree tree, TreeMap<Key, Change> model) {}

  @Test
  void everyVersionOfADeepTreeKeepsItsContentsThroughLaterWritesAndRebasing() {
    Random random = new Random(1);
    List<Version> versions = new ArrayList<>();
    ChangeTree tree = ChangeTree.EMPTY;
    TreeMap<Key, Change> model = new TreeMap<>();
    for (int revision = 1; revision <= 20; revision++) {
      Object owner = new Object();
      int cluster = random.nextInt(KEYS);
      for (int i = 0; i < 1_500; i++) {
        Key key = Key.of(revision % 4 == 0 ? random.nextInt(KEYS) : (cluster + i) % KEYS);
        Change change = new Change(key, i, revision);
        tree = tree.with(change, owner);
        model.put(key, change);
      }
      for (Key key : List.copyOf(model.tailMap(Key.of(cluster + 100)).keySet())) {
        if (revision % 5 == 0 && key.word(0) % 1_000 > 0) {
          tree = tree.without(key, owner);
          model.remove(key);
        }
      }
      if (revision % 3 == 0) {
        long checkpoint = revision - 2L;
        tree = tree.after(checkpoint);
        model.values().removeIf(change -> change.revision() <= checkpoint);
      }
      versions.add(new Version(tree, new TreeMap<>(model)));
    }
    versions.forEach(version -> check(version.tree(), version.model(), random));
    assertThat(tree.after(20).lower(null)).isNull();
  }

  private static void check(ChangeTree tree, NavigableMap<Key, Change> model, Random random) {
    List<Change> listed = new ArrayList<>();
    tree.forEach(listed::add);
    assertThat(listed).isEqualTo(List.copyOf(model.values()));
    for (int i = 0; i < 1_000; i++) {
      Key key = Key.of(random.nextInt(KEYS));
      assertThat(tree.get(key)).isEqualTo(model.get(key));
      assertThat(tree.ceiling(key)).isEqualTo(valueOf(model.ceilingEntry(key)));
      assertThat(tree.lower(key)).isEqualTo(valueOf(model.lowerEntry(key)));
    }
  }

  private static @Nullable Change valueOf(Map.@Nullable Entry<Key, Change> entry) {
    return entry == null ? null : entry.getValue();
  }
}
