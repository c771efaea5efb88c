package dev.nyala.chainbase;

import dev.nyala.chainbase.Drafts.Draft;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The state of one transaction that runs ahead of its turn, on any thread. It notes what is read,
 * and keeps the writes as steps, which {@link #commit} takes on the layer in the same order. Until
 * then, later transactions read them from its {@linkplain #share draft}.
 *
 * <p>What it shows may be out of date, or even inconsistent, so any failure of the work on it only
 * means that the work has to be done again on the layer. Its methods throw {@link
 * ConflictException} for what cannot be done ahead.
 */
public final class OptimisticState implements WritableState {
  /** New rows get ids from here up, which no real row has, until they are committed. */
  private static final long PROVISIONAL_ID = 1L << 62;

  /** The ids that this transaction takes from one table. */
  private static final class NewIds {
    long count;

    /** The first one's real value, which is known at commit. */
    long first;

    long finalOf(long id) {
      return id >= PROVISIONAL_ID ? first + (id - PROVISIONAL_ID) : id;
    }
  }

  private final Schema schema;
  private final CommittedChanges committed;
  private final ConflictRules rules;
  private final ReadSet reads;
  private final List<Consumer<WritableState>> steps = new ArrayList<>(16);
  private final Map<Table<?>, NewIds> newIds = new HashMap<>(0);
  private boolean hasPrivateWrites;
  private @Nullable Draft draft;

  /**
   * @param base a view of {@link CommittedChanges#base}, which is needed only while it runs
   * @param position how many transactions are published before this one's turn
   */
  public OptimisticState(StateView base, CommittedChanges committed, int position) {
    this.schema = base.schema();
    this.committed = committed;
    this.rules = committed.rules();
    this.reads = new ReadSet(base, committed, position);
  }

  /**
   * Lets later transactions read the writes, in place of those of an earlier run.
   *
   * @return the keys that either run has changed
   */
  public WrittenKeys share(@Nullable OptimisticState earlierRun) {
    draft = reads.draft();
    WrittenKeys keys = draft == null ? WrittenKeys.NONE : draft.keys;
    Draft replaced = earlierRun == null ? null : earlierRun.draft;
    if (replaced == null) {
      return keys;
    }
    replaced.withdraw();
    return keys.and(replaced.keys);
  }

  /** Whether later transactions have been shown all that it writes, apart from steps in order. */
  public boolean isSharedInFull() {
    return draft != null && !hasPrivateWrites;
  }

  /** Says that it will run again. A transaction that reads what it wrote should wait for that. */
  public void doubt() {
    if (draft != null) {
      draft.isDoubted = true;
    }
  }

  /** Tells quickly whether a change to these keys could alter its {@link #forecast}. */
  public boolean dependsOn(WrittenKeys keys) {
    return reads.includesAny(keys);
  }

  public Forecast forecast() {
    return reads.forecast();
  }

  /** About how much heap its rows take. */
  public long bytes() {
    return reads.bytes();
  }

  /**
   * Takes the steps on the layer, on its thread and in its turn, if all that was read still holds.
   *
   * @return the writes, in a session that the caller must end; null after a conflict
   * @throws RuntimeException what a step in order threw, with the writes undone
   */
  public @Nullable UndoSession commit() {
    if (!reads.holdsInTurn()) {
      return null;
    }
    reads.primeLayer();
    StateLayer layer = committed.layer();
    newIds.forEach((table, ids) -> ids.first = layer.nextId(table));
    UndoSession writes = layer.startUndoSession();
    try {
      for (Consumer<WritableState> step : steps) {
        step.accept(layer);
      }
      return writes;
    } catch (ConflictException _) {
      writes.undo();
      return null;
    } catch (RuntimeException failure) {
      writes.undo();
      throw failure;
    }
  }

  public int stepCount() {
    return steps.size();
  }

  @Override
  public <R> @Nullable R get(Index<R> index, Key key) {
    Object value = reads.valueOf(index, key);
    return value == null ? null : index.row(value, this);
  }

  @Override
  public @Nullable Key firstKey(Index<?> index, KeyRange range) {
    return reads.nearest(index, range, Direction.ASCENDING);
  }

  @Override
  public @Nullable Key lastKey(Index<?> index, KeyRange range) {
    return reads.nearest(index, range, Direction.DESCENDING);
  }

  @Override
  public long rowCount(Table<?> table) {
    throw new ConflictException("it counts a table's rows");
  }

  @Override
  public long nextId(Table<?> table) {
    if (!rules.canRenumber(table)) {
      throw new ConflictException("it needs a row's final id");
    }
    return PROVISIONAL_ID + idsOf(table).count;
  }

  @Override
  public <R> void insert(Table<R> table, R row) {
    Key key = table.keyOf(row);
    if (get(table, key) != null) {
      throw new DuplicateKeyException(table, key);
    }
    write(table, key, null, row);
    if (rules.canRenumber(table)) {
      idsOf(table).count++;
    }
    steps.add(layer -> layer.insert(table, renumbered(table, row)));
  }

  @Override
  public <R> void update(Table<R> table, R row) {
    if (rules.hasCounters(table)) {
      throw new ConflictException("it would write counters that are out of date");
    }
    Key key = table.keyOf(row);
    write(table, key, require(table, key), row);
    steps.add(layer -> layer.update(table, renumbered(table, row)));
  }

  @Override
  public <R> void removeKey(Table<R> table, Key key) {
    R row = require(table, key);
    write(table, key, row, null);
    steps.add(layer -> layer.remove(table, renumbered(table, row)));
  }

  @Override
  public <R> void count(Table<R> table, R row, UnaryOperator<R> change) {
    Key key = table.keyOf(row);
    write(table, key, row, change.apply(row));
    steps.add(layer -> layer.update(table, change.apply(layer.require(table, key))));
  }

  @Override
  public void inOrder(Consumer<WritableState> step) {
    reads.spend();
    steps.add(step);
  }

  @Override
  public void prefetch(Index<?> index, Key key) {
    reads.prefetch(index, key);
  }

  @Override
  public void assume(Predicate<StateReader> condition) {
    inOrder(
        layer -> {
          if (!condition.test(layer)) {
            throw new ConflictException("it went by a counter that has changed");
          }
        });
  }

  @Override
  public UndoSession startUndoSession() {
    throw new ConflictException("it may undo a part of its writes");
  }

  private <R> void write(Table<R> table, Key key, @Nullable R before, @Nullable R after) {
    // A provisional id means another row to another transaction.
    boolean isPrivate = after != null && !renumbered(table, after).equals(after);
    hasPrivateWrites |= isPrivate;
    for (Index<R> index : schema.secondariesOf(table)) {
      Key oldKey = before == null ? null : index.keyOf(before);
      Key newKey = after == null ? null : index.keyOf(after);
      if (Objects.equals(oldKey, newKey)) {
        continue;
      }
      if (newKey != null) {
        if (reads.valueOf(index, newKey) != null) {
          throw new ConflictException("it repeats a key"); // The layer will say which.
        }
        reads.assign(index, newKey, key, isPrivate);
      }
      if (oldKey != null) {
        reads.assign(index, oldKey, null, false);
      }
    }
    reads.assign(table, key, after, isPrivate);
  }

  private NewIds idsOf(Table<?> table) {
    return newIds.computeIfAbsent(table, _ -> new NewIds());
  }

  private <R> R renumbered(Table<R> table, R row) {
    NewIds ids = newIds.get(rules.sourceOfIds(table));
    return ids == null ? row : rules.renumber(row, ids::finalOf);
  }
}
