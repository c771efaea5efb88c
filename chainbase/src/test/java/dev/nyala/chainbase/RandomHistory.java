package dev.nyala.chainbase;

import static dev.nyala.chainbase.Item.ITEMS;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Drives a database and a {@link Model} through the same seeded life, comparing as it goes. */
final class RandomHistory {
  private record Block(StateRoot root, Model model, @Nullable Block parent) {
    boolean descendsFrom(Block ancestor) {
      return root.equals(ancestor.root) || (parent != null && parent.descendsFrom(ancestor));
    }
  }

  private record Mark(Savepoint savepoint, Model model) {}

  private record Reader(StateView view, Model model) {}

  private final Random random;
  private final int names;
  private final Supplier<CheckpointStore> stores;
  private final Database.Limits limits;
  private final Deque<Runnable> background = new ArrayDeque<>();
  private final List<Block> live = new ArrayList<>();
  private final Deque<Reader> readers = new ArrayDeque<>();
  private final Set<StateRoot> spilled = new HashSet<>();
  private final List<CompletableFuture<?>> spills = new ArrayList<>();
  private final boolean stalls;
  private Database database;
  private Block irreversible;

  RandomHistory(long seed, Supplier<CheckpointStore> stores) {
    this.random = new Random(seed);
    this.stores = stores;
    stalls = random.nextBoolean();
    names = random.nextBoolean() ? 12 : 150;
    limits = new Database.Limits(random.nextBoolean() ? 3_000 : 1 << 20, 1 << 20, 0);
    database = Database.open(Item.SCHEMA, stores.get(), background::add, limits);
    irreversible = new Block(database.checkpointRoot(), new Model(), null);
    live.add(irreversible);
  }

  void run(int steps) {
    for (int i = 0; i < steps; i++) {
      switch (random.nextInt(26)) {
        case 0, 1, 2 -> checkpointUnlessStalled();
        case 10, 11, 12, 13 -> spill(random.nextInt(4) == 0 ? anyBlock() : live.getLast());
        case 3 -> runBackground();
        case 4, 5 -> openView(anyBlock());
        case 6 -> throwAwayLayer();
        case 7 -> restartSometimes();
        case 14, 15 -> searchTerms(anyBlock());
        case 8, 9 -> build(anyBlock());
        default -> build(live.getLast());
      }
    }
    restart();
    database.close();
  }

  private Block anyBlock() {
    return live.get(random.nextInt(live.size()));
  }

  private void build(Block parent) {
    try (StateLayer layer = database.newLayer(parent.root())) {
      Model model = scribble(layer, parent.model().copy());
      if (random.nextInt(5) > 0) {
        live.add(new Block(layer.seal(), model, parent));
      }
    }
  }

  private Model scribble(StateLayer layer, Model start) {
    Model model = start;
    Deque<Mark> marks = new ArrayDeque<>();
    for (int i = random.nextInt(60); i > 0; i--) {
      switch (random.nextInt(24)) {
        case 0, 1 -> marks.push(new Mark(layer.savepoint(), model.copy()));
        case 2 -> marks.poll();
        case 10 -> {
          marks.clear();
          layer.releaseSavepoints();
        }
        case 3 -> model = marks.isEmpty() ? model : rollBack(layer, marks.pop());
        case 4 -> disturb(layer, model);
        case 5, 6, 7, 8, 9 -> model.spotCheck(layer, random, names);
        default -> write(layer, model);
      }
    }
    if (random.nextInt(8) == 0) {
      model.checkAll(layer);
    }
    return model;
  }

  private static Model rollBack(StateLayer layer, Mark mark) {
    layer.rollbackTo(mark.savepoint());
    return mark.model();
  }

  private void disturb(StateLayer layer, Model model) {
    if (random.nextInt(4) == 0) {
      runBackground();
    }
    // Null if the checkpoint has just left the layer's branch behind.
    StateView view = database.tryView(layer.freeze());
    if (view != null) {
      keep(new Reader(view, model.copy()));
    }
  }

  private void write(StateLayer layer, Model model) {
    long name = random.nextInt(names);
    Item old = model.rows.get(name);
    long id = old == null ? model.nextId++ : old.id();
    Item row = new Item(id, name, random.nextInt(12), random.nextInt(100));
    model.rows.put(name, row);
    if (old == null) {
      layer.insert(ITEMS, row);
    } else if (random.nextBoolean()) {
      layer.update(ITEMS, row);
    } else {
      layer.remove(ITEMS, old);
      model.rows.remove(name);
    }
  }

  private void throwAwayLayer() {
    Block block = anyBlock();
    try (StateView view = database.view(block.root())) {
      scribble(view.newLayer(), block.model().copy());
      block.model().spotCheck(view, random, names);
    }
  }

  private void openView(Block block) {
    StateRoot root = block.root();
    StateView view = random.nextBoolean() ? database.view(root) : database.tryLongView(root);
    keep(new Reader(requireNonNull(view), block.model()));
  }

  private void searchTerms(Block block) {
    database.build(Item.BY_TERM, () -> {});
    try (StateView view = database.view(block.root())) {
      block.model().checkTerms(view, random);
    }
  }

  private void keep(Reader reader) {
    reader.model().spotCheck(reader.view(), random, names);
    readers.add(reader);
    if (readers.size() > 6) {
      finish(readers.remove());
    }
  }

  private void finish(Reader reader) {
    try (StateView view = reader.view()) {
      reader.model().spotCheck(view, random, names);
      if (random.nextInt(8) == 0) {
        reader.model().checkAll(view);
      }
    }
  }

  private void spill(Block block) {
    boolean isAhead =
        live.stream()
            .noneMatch(other -> spilled.contains(other.root()) && other.descendsFrom(block));
    if (isAhead && !block.equals(irreversible) && database.isSpillDue(block.root())) {
      spilled.add(block.root());
      spills.add(database.spill(block.root()));
    }
    if (random.nextBoolean()) {
      runBackground();
    }
  }

  private void checkpointUnlessStalled() {
    if (!stalls || random.nextInt(8) == 0) {
      checkpoint();
    }
  }

  private void checkpoint() {
    List<Block> candidates = live.stream().filter(block -> block.root().canBeSaved()).toList();
    irreversible = candidates.get(random.nextInt(candidates.size()));
    var _ = database.checkpoint(irreversible.root(), metadata());
    List<Block> dead = live.stream().filter(block -> !block.descendsFrom(irreversible)).toList();
    live.removeIf(block -> !block.descendsFrom(irreversible));
    if (random.nextBoolean()) {
      runBackground();
      dead.forEach(block -> assertThat(database.tryView(block.root())).isNull());
    }
  }

  private void runBackground() {
    while (!background.isEmpty()) {
      background.remove().run();
    }
  }

  private void restartSometimes() {
    if (random.nextInt(3) == 0) {
      restart();
    }
  }

  private void restart() {
    checkpoint();
    while (!readers.isEmpty()) {
      finish(readers.remove());
    }
    if (!spills.stream().allMatch(CompletableFuture::isDone)) {
      runBackground();
    }
    spills.forEach(CompletableFuture::join);
    database.close();
    database = Database.open(Item.SCHEMA, stores.get(), background::add, limits);
    assertThat(database.checkpointMetadata()).isEqualTo(metadata());
    irreversible = new Block(database.checkpointRoot(), irreversible.model(), null);
    live.clear();
    live.add(irreversible);
    try (StateView view = database.view(irreversible.root())) {
      irreversible.model().checkAll(view);
    }
  }

  private byte[] metadata() {
    return Key.of(irreversible.root().revision()).toBytes();
  }
}
