package dev.nyala.chainbase;

import static dev.nyala.chainbase.Item.ITEMS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chainbase.TableChanges.Modified;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Random;
import java.util.SequencedMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;

class UndoLogTest {
  private record Step(long name, @Nullable Item before, @Nullable Item after) {}

  private final Database database = Database.inMemory(Item.SCHEMA);
  private StateLayer layer = database.newLayer(database.checkpointRoot());

  @Test
  void keepsNoValueThatLiesBetweenSavepoints() {
    Item row = Item.add(layer, 1, 0);
    List<WeakReference<Item>> versions = new ArrayList<>();
    for (int transaction = 0; transaction < 10; transaction++) {
      layer.releaseSavepoints();
      layer.savepoint();
      for (int i = 0; i < 10; i++) {
        versions.add(rewrite(row.withPayload(versions.size())));
      }
    }
    System.gc();
    assertThat(IntStream.range(0, 100).filter(i -> !versions.get(i).refersTo(null)))
        .containsExactly(89, 99);
  }

  @Test
  void keysThatCameAndWentLeaveNothing() {
    for (int name = 0; name < 1_000; name++) {
      layer.savepoint();
      Item row = Item.add(layer, name, 1);
      assertThat(layer.first(Item.BY_RANK, KeyRange.ALL)).isEqualTo(row);
      if (name % 2 == 0) {
        layer.freeze();
        layer.savepoint();
      }
      layer.remove(ITEMS, row);
      layer.releaseSavepoints();
    }
    assertThat(layer.writeLog().weight()).isZero();
    StateRoot root = layer.seal();
    assertThat(root.bytesWritten()).isZero();
    assertThat(Item.SCHEMA.indices())
        .allMatch(index -> root.overlay().tree(index).lower(null) == null);
  }

  @Test
  void aRowIsFreshOnlyUntilItCouldBeWantedAgain() {
    Item row = Item.add(layer, 1, 0);
    assertThat(layer.isFresh(ITEMS, Key.of(1))).isTrue();
    Savepoint savepoint = layer.savepoint();
    assertThat(layer.isFresh(ITEMS, Key.of(1))).isFalse();
    layer.update(ITEMS, row);
    layer.rollbackTo(savepoint);
    assertThat(layer.isFresh(ITEMS, Key.of(1))).isFalse();
    layer.update(ITEMS, row);
    assertThat(layer.isFresh(ITEMS, Key.of(1))).isTrue();
    layer.freeze();
    assertThat(layer.isFresh(ITEMS, Key.of(1))).isFalse();
  }

  @Test
  void aReleasedSavepointIsRefused() {
    Savepoint savepoint = layer.savepoint();
    layer.releaseSavepoints();
    assertThatThrownBy(() -> layer.rollbackTo(savepoint)).isInstanceOf(IllegalStateException.class);
  }

  @RepeatedTest(50)
  void theWriteLogIsThatOfEveryStepTaken(RepetitionInfo repetition) {
    var random = new Random(repetition.getCurrentRepetition());
    IntStream.range(0, 20).forEach(name -> Item.add(layer, name, 0));
    layer = database.newLayer(layer.seal());
    List<Step> steps = new ArrayList<>();
    for (int transaction = 0; transaction < 12; transaction++) {
      int stepsBefore = steps.size();
      Savepoint savepoint = layer.savepoint();
      IntStream.range(0, 10).forEach(_ -> steps.add(step(random)));
      if (random.nextInt(3) == 0) {
        layer.rollbackTo(savepoint);
        steps.subList(stepsBefore, steps.size()).clear();
      } else if (random.nextBoolean()) {
        layer.releaseSavepoints();
      }
    }
    assertThat(layer.writeLog().changes(ITEMS)).isEqualTo(netEffectOf(steps));
  }

  private WeakReference<Item> rewrite(Item row) {
    layer.update(ITEMS, row);
    return new WeakReference<>(row);
  }

  private Step step(Random random) {
    long name = random.nextInt(30);
    Item before = layer.get(ITEMS, Key.of(name));
    if (before == null) {
      return new Step(name, null, Item.add(layer, name, 0));
    }
    if (random.nextInt(3) == 0) {
      layer.remove(ITEMS, before);
      return new Step(name, before, null);
    }
    Item after = before.withPayload(random.nextInt());
    layer.update(ITEMS, after);
    return new Step(name, before, after);
  }

  private static TableChanges<Item> netEffectOf(List<Step> steps) {
    SequencedMap<Long, Modified<Item>> modified = new LinkedHashMap<>();
    SequencedMap<Long, Item> inserted = new LinkedHashMap<>();
    List<Item> removed = new ArrayList<>();
    for (Step step : steps) {
      if (step.before() == null || inserted.containsKey(step.name())) {
        inserted.compute(step.name(), (_, _) -> step.after());
        continue;
      }
      Modified<Item> earlier = modified.get(step.name());
      Item original = earlier == null ? step.before() : earlier.before();
      if (step.after() == null) {
        modified.remove(step.name());
        removed.add(original);
      } else {
        modified.put(step.name(), new Modified<>(original, step.after()));
      }
    }
    return new TableChanges<>(
        List.copyOf(modified.sequencedValues().reversed()),
        removed.reversed(),
        List.copyOf(inserted.values()));
  }
}
