package dev.nyala.chainbase;

import static dev.nyala.chainbase.Item.ITEMS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chainbase.TableChanges.Modified;
import java.util.List;
import org.junit.jupiter.api.Test;

class StateLayerTest {
  private final Database database = Database.inMemory(Item.SCHEMA);
  private final StateLayer layer = database.newLayer(database.checkpointRoot());

  @Test
  void undoGivesAnIdBackButRemovalDoesNot() {
    layer.remove(ITEMS, Item.add(layer, 1, 0));
    Savepoint savepoint = layer.savepoint();
    assertThat(Item.add(layer, 2, 0).id()).isEqualTo(1);
    layer.rollbackTo(savepoint);
    assertThat(Item.add(layer, 3, 0).id()).isEqualTo(1);
  }

  @Test
  void aSquashedSessionIsUndoneWithTheOneAroundIt() {
    Item before = Item.add(layer, 1, 0);
    UndoSession outer = layer.startUndoSession();
    UndoSession inner = layer.startUndoSession();
    Item added = Item.add(layer, 2, 0);
    inner.squash();
    assertThat(layer.all(ITEMS)).containsExactly(before, added);
    outer.undo();
    assertThat(layer.all(ITEMS)).containsExactly(before);
  }

  @Test
  void anUndoneSessionLeavesTheWritesOfTheOneAroundIt() {
    UndoSession outer = layer.startUndoSession();
    Item kept = Item.add(layer, 1, 0);
    UndoSession inner = layer.startUndoSession();
    layer.remove(ITEMS, kept);
    inner.undo();
    outer.squash();
    assertThat(layer.all(ITEMS)).containsExactly(kept);
  }

  @Test
  void sessionsEndOnceAndFromTheInsideOut() {
    UndoSession outer = layer.startUndoSession();
    UndoSession inner = layer.startUndoSession();
    assertThatThrownBy(outer::squash).isInstanceOf(IllegalStateException.class);
    inner.squash();
    var _ = layer.startUndoSession();
    assertThatThrownBy(inner::undo).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void aWriteWithATakenKeyChangesNothing() {
    Item first = Item.add(layer, 1, 1);
    Item second = Item.add(layer, 2, 1);
    assertThatThrownBy(() -> Item.add(layer, 1, 1)).isInstanceOf(DuplicateKeyException.class);
    assertThatThrownBy(() -> layer.update(ITEMS, new Item(first.id(), 2, 5, 1)))
        .hasMessageContaining("item.id");
    assertThat(layer.nextId(ITEMS)).isEqualTo(2);
    assertThat(layer.all(Item.BY_ID)).containsExactly(first, second);
  }

  @Test
  void searchesStayWithinTheirPrefix() {
    List<Item> rows = List.of(new Item(0, 9, 1, 1), new Item(1, 5, 2, 1), new Item(2, 1, 3, 1));
    rows.forEach(row -> layer.insert(ITEMS, row));
    Key rank = Key.of(2);
    assertThat(layer.ceiling(Item.BY_RANK, rank, Key.of(2, 5))).isEqualTo(rows.get(1));
    assertThat(layer.last(Item.BY_RANK, KeyRange.prefix(rank).through(Key.of(2, 5))))
        .isEqualTo(rows.get(1));
    assertThat(layer.first(Item.BY_RANK, KeyRange.prefix(rank).above(Key.of(2, 5)))).isNull();
    assertThat(layer.last(Item.BY_RANK, KeyRange.prefix(rank).below(Key.of(2, 5)))).isNull();
  }

  @Test
  void rowsCanBeRemovedWhileTheyAreListed() {
    for (int name = 0; name < 100; name++) {
      Item.add(layer, name, 0);
    }
    layer.all(ITEMS).forEach(row -> layer.remove(ITEMS, row));
    assertThat(layer.rowCount(ITEMS)).isZero();
  }

  @Test
  void theWriteLogReportsRowsAsNodeosDoes() {
    Item rewritten = Item.add(layer, 1, 0);
    Item changed = Item.add(layer, 2, 0);
    Item reborn = Item.add(layer, 3, 0);
    Item doomed = Item.add(layer, 4, 0);
    Item spared = Item.add(layer, 5, 0);
    StateLayer block = database.newLayer(layer.seal());
    block.update(ITEMS, rewritten);
    block.update(ITEMS, changed.withPayload(2));
    block.update(ITEMS, rewritten);
    block.update(ITEMS, doomed.withPayload(4));
    block.remove(ITEMS, reborn);
    block.remove(ITEMS, doomed);
    block.remove(ITEMS, Item.add(block, 7, 0));
    Item fresh = Item.add(block, 8, 0);
    Item again = Item.add(block, 3, 6);
    block.update(ITEMS, fresh.withPayload(8));
    Savepoint savepoint = block.savepoint();
    block.remove(ITEMS, spared);
    block.rollbackTo(savepoint);

    TableChanges<Item> changes = block.writeLog().changes(ITEMS);

    assertThat(changes.modified())
        .containsExactly(
            new Modified<>(changed, changed.withPayload(2)), new Modified<>(rewritten, rewritten));
    assertThat(changes.removed()).containsExactly(doomed, reborn);
    assertThat(changes.inserted()).containsExactly(fresh.withPayload(8), again);
  }

  @Test
  void aLayerThatHasEndedCannotBeUsed() {
    layer.seal();
    assertThatThrownBy(() -> Item.add(layer, 1, 0)).isInstanceOf(IllegalStateException.class);
  }
}
